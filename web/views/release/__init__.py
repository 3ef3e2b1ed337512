"""Pages for releases and recalls."""
