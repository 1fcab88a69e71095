"""Where work runs: local worker processes or a Dask cluster, and durable jobs on either."""

ONE_BLAS_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
"""There is a process for each CPU already, so BLAS threads would only compete with them."""
