"""Seeded studies of how often the intervals hold the truth."""
