"""Who is let in: the login, tokens, and the checks on every request."""
