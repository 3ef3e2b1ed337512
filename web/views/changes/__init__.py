"""Pages for design changes."""
