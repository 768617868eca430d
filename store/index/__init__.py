"""Derived from the catalog, and rebuilt from it whenever it is missing or out of date."""
