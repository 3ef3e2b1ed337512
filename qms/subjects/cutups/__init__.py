"""Hulls that are cut up to measure their walls."""
