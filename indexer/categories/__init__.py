"""Learns what kinds of page a user has, from their words and their look, and guesses."""
