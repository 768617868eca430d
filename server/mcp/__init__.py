"""A read-only Model Context Protocol server. It asks the JSON API, in this process or another."""
