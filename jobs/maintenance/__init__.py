"""Diagnosing, checking, exporting and importing a library."""
