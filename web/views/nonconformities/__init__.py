"""Pages for nonconformities and decisions."""
