"""Pages for lot inspection."""
