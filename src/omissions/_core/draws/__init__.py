"""Random draws without replacement: exact bounds from a check, and the test for when to stop."""
