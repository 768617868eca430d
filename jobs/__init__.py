"""Moves files through the indexer into the store."""

# Reading and indexing make many small objects and few cycles. At Python's default of 700,
# looking for cycles takes a tenth of the time.
OBJECTS_BETWEEN_COLLECTIONS = 20_000
