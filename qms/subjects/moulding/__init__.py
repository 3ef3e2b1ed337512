"""Rotational moulding."""
