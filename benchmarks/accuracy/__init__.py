"""Measures how well documents are read, on generated ones and on any that are labelled."""
