"""Compares extractions with gold files."""
