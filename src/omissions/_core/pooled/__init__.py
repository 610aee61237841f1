"""Strata whose sizes and chances come from one normal distribution."""
