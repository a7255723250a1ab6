"""Settings of a whole process: the threads of the linear algebra library, and the garbage collector."""

import gc
import os


def use_one_blas_thread() -> None:
    """Its sums, and so a fit's path, would otherwise depend on the number of cores. Call it before numpy is loaded."""
    os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"))


def collect_seldom() -> None:
    """Importing and reading make millions of objects, and hardly a cycle."""
    gc.set_threshold(50_000)
