"""Builds and draws the Document of a file that states its structure, with no layout analysis."""
