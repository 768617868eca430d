"""Cleans and measures a picture of a page, before and apart from OCR."""
