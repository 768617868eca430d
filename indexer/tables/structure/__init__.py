"""Stage 2: the header, rows, and merged or wrapped cells of a candidate."""
