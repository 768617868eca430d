"""From paths to searchable documents: discovery, the queue, workers and runs."""
