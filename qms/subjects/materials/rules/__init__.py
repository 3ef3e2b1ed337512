"""The rules for grades and deliveries."""
