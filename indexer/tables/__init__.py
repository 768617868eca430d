"""Tables: finding them on a page, their rows and columns, and their export."""
