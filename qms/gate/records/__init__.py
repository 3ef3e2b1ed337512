"""The tables of nonconformities, decisions, reviews and releases."""
