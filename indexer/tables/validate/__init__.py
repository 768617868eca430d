"""Stage 3: rejects the candidates that are no tables, each with a reason."""
