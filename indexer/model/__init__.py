"""The one vocabulary: boxes, words, pages, tables, the Document and its JSON."""
