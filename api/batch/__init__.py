"""Independent jobs run side by side, on this machine or on a Dask cluster."""
