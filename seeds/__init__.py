"""What a yard starts from: the rulebooks, and the demo yard."""
