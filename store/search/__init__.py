"""Answers searches, the same way for the page, the command and the API."""
