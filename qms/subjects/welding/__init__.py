"""Polyethylene welding."""
