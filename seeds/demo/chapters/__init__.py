"""Every module here has `tell(story)`, which adds its part to the demo yard."""
