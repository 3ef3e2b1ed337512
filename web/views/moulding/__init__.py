"""Pages for rotational moulding."""
