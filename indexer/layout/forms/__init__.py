"""Finds the fields of a form, so that a label and its value are one hit."""
