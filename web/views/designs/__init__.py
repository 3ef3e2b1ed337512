"""Pages for hull types, tests afloat and calculators."""
