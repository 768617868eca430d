"""Keeps Documents and answers queries."""
