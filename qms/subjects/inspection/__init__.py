"""Lot inspection to ISO 2859-1."""
