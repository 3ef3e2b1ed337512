"""Pages for cut-ups."""
