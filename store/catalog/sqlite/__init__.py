"""The embedded catalog, on SQLite."""
