"""Stage 1: finds the boxes that may hold a table, and fits their boundaries."""
