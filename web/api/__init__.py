"""JSON under /api/v1. A module with a blueprint called `routes` is found by itself."""
