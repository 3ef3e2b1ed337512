"""Spot checks, audit readiness and seals."""
