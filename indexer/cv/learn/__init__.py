"""A CV's pages to tagged text, and that to a template or to content."""
