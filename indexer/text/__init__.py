"""What needs only a string: folding, word lists, languages, numbers and encodings."""
