"""The source of truth: documents, where their files are, their state and their extraction."""
