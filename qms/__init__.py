"""Quality records: rules, tables, the ledger and the use cases over them."""
