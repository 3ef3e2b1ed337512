"""People, passwords, PINs and tokens."""
