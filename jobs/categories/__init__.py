"""Teaching categories: lists of labels, and training on a library or on files."""
