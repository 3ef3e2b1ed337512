"""Pure rules: facts and limits in, checks out. No database, no web, no clock."""
