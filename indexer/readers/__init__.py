"""PDF, image and text files to pages of words, rules and pictures."""
