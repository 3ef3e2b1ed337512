"""Certificates, controlled documents and adopted rulebooks."""
