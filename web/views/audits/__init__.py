"""Pages for audits."""
