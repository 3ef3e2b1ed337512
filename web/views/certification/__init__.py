"""Pages for certificates and the rules in force."""
