"""Builds a table of designs into a folder of exports, on local processes or on a Dask cluster."""
