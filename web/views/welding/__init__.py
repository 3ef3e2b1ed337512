"""Pages for welding."""
