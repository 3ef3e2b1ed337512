"""Guards refuse what cannot be true given the other records. Every module here is loaded by itself."""
