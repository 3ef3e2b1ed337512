"""Kinds of record, their fields, and the transactions that read and write them."""
