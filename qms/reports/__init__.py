"""Everything that Hullbook writes out: exports, papers, summaries and the audit pack."""
