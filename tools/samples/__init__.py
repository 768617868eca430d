"""Writes the documents in `samples/`: `python -m tools.samples`. All in them is invented."""
