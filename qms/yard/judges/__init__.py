"""Judges feed stored records to the pure rules. Every module here is loaded by itself."""
