"""Errors, text, codes, checks and rulebooks. Nothing here knows the database."""
