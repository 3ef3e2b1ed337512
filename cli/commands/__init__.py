"""Each module defines one `command`, and is named after it."""
