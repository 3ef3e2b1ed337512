"""Pages for backups and the clock."""
