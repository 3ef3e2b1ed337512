"""Lot inspection: forming a lot, examining hulls, switching, and freeing the hulls of a refused lot."""
