"""The release. A sweep and a Dask worker refuse to mix the results of two."""

__version__ = "0.4.0"
