"""Tools for working on Hullbook. They are not part of the package."""
