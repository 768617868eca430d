"""ZIP and tar."""
