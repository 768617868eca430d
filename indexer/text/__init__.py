"""What needs only a string: folding, bullets, word lists, languages, numbers and encodings."""
