"""The `hullbook` command."""
