"""Who may use a library, and for what: accounts, rights, logins, tokens and the audit log."""
