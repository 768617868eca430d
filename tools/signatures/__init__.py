"""Trains the signature model: `python -m tools.signatures --help`."""
