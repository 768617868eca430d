"""Handwritten signatures on scans and in pictures, and the signed fields of a PDF."""
