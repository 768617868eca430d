"""Learns a template from a CV's PDF (`learn`), and renders new content with it (`render`)."""
