"""Words to lines, blocks, reading order and roles."""
