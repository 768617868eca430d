"""Word processors' files and presentations."""
