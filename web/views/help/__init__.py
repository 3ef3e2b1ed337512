"""The manual, and the links that lead into it."""
