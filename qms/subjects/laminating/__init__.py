"""GRP lamination."""
