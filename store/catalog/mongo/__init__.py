"""The shared catalog, on MongoDB."""
