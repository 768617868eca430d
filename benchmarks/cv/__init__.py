"""Measures how well CV templates take new content."""
