"""Pages for signing in, accounts and tokens."""
