"""Pages for laminating."""
