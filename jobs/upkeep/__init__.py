"""Checking, exporting and importing a library."""
