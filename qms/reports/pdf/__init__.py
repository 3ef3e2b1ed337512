"""PDFs, typeset by typst. Text is passed as JSON data, so it is never read as markup."""
