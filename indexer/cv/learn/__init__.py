"""A sample CV to a template or to content, in stages: read, tag, convert."""
