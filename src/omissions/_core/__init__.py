"""The compiled core. It knows nothing of the layers above it."""
