"""The rules for lay-ups, climate and laminate tests."""
