"""Material grades and their deliveries."""
