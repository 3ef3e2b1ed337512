"""Measuring instruments and their calibrations."""
