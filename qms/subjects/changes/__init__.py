"""Changes to a hull type, and conversions of one hull."""
