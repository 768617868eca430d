"""A template and content to a PDF."""
