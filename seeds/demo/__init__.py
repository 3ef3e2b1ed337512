"""The demo yard: made-up records, dated back from today, entered by the ordinary write path."""
