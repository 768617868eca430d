"""Reads the words of a cleaned scan with Tesseract, and chooses its language."""
