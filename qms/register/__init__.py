"""The records that every subject shares: hull types, moulds, hulls, materials and lots."""
