"""Describes documents at random. Prints nothing."""
