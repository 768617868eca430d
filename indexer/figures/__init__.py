"""Pictures and charts, each with its caption."""
