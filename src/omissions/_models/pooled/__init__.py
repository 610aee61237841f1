"""Strata that learn from each other. docs/strata.md writes the model out."""
