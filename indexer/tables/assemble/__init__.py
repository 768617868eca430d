"""Stage 4: captions, notes, panels, and tables that continue on the next page."""
