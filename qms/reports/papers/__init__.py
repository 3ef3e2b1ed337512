"""Papers for one hull, and labels."""
