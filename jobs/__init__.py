"""Moves files through the indexer into the store."""
