"""Single sampling by attributes, to ISO 2859-1:1999."""

from sampling.drawing import draw, ticket

__all__ = ["draw", "ticket"]
