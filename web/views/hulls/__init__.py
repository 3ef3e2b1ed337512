"""Pages for hulls and their papers."""
