"""Settings for a process that is ours alone. A user's own program is left as it is."""

import gc
import os

# Importing Numba and compiling make many objects and little garbage. Python would look for it after every 700.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def start_lean() -> None:
    """Call it before NumPy is imported."""
    # No kernel uses BLAS, whose idle threads would only slow the start and compete with workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
