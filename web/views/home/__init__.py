"""Pages for the day's work, search and setting up."""
