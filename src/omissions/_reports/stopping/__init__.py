"""The report on a screening in progress."""
