"""Files from loggers, ovens and testing machines, read by their shape rather than their make."""
