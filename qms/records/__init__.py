"""The tables, one file a subject. Each declaration yields its form, list, import and export."""
