"""Programs for those who work on pagehound. They are not installed with it."""
