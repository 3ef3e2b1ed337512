"""Calculators for thickness, buoyancy and test weights."""
