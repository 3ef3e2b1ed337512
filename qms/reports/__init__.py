"""What leaves Hullbook as a file."""
