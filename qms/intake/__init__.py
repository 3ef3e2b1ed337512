"""Reads the files that people upload, and turns them into records."""
