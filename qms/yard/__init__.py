"""Use cases: record, correct, judge, hold, trace."""
