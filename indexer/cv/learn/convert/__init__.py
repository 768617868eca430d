"""Stage 3: a tagged CV to a template, to content, or to a report."""
