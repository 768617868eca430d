"""Blocks to paragraphs and sentences, whole across lines, columns and pages."""
