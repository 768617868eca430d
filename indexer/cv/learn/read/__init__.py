"""Stage 1: a CV's pages to styled text and graphics."""
