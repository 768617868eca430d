"""The `pagehound` command."""
