"""Kills processes and servers under a working library, and compares it with a calm run."""
