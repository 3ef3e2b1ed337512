"""The hash-chained ledger of every write."""
