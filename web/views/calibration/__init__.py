"""Pages for instruments."""
