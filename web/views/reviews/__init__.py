"""Pages for the review of corrections."""
