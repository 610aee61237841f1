"""pandas, xarray, Polars, Arrow and Dask, in and out of functions that know only NumPy.

None of them is imported here: an object of theirs cannot exist unless its package is already loaded.
"""
