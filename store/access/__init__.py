"""Who may use a library: tokens, logins and attempts, all kept in the catalog."""
