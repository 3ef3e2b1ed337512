"""Spreadsheets of records, turned into drafts by the declarations of their kinds."""
