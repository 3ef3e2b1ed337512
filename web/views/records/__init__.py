"""Pages for any kind of record, made from its declaration."""
