"""Read a screening in progress: which records were read, in what order, and which were relevant."""
