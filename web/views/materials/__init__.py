"""Pages for materials and lots."""
