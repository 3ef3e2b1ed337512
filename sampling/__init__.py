"""ISO 2859-1 single sampling."""
