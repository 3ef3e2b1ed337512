"""The audit pack: one signed zip for a period."""
