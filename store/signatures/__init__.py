"""Rules about where documents are signed, and the documents that break them."""
