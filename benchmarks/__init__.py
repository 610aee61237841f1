"""Measurements of speed, accuracy and calibration. Each rewrites its tables in docs/."""
