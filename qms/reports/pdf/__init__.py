"""PDFs, set by typst. Text reaches it as JSON data, so none of it is ever read as markup."""
