"""Making, upgrading, verifying, backing up and restoring a yard."""
