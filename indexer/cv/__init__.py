"""Learns the look of a CV from its PDF (`learning`), and dresses new content in it (`dressing`)."""
