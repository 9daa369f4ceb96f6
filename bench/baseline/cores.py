"""Ways to keep every core busy."""
import concurrent.futures
import ctypes
import ctypes.util
import multiprocessing
import os

COUNT = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


def in_threads(function, items):
    """For work that releases the interpreter's lock, as FFTs and sparse products do."""
    with concurrent.futures.ThreadPoolExecutor(COUNT) as pool:
        return list(pool.map(function, items))


def in_processes(function, items):
    """For many small products, which gain more from a process each than from OpenBLAS's threads."""
    global _inherited
    _inherited = function
    with multiprocessing.get_context("fork").Pool(COUNT, one_blas_thread) as pool:
        return pool.map(_call_inherited, items, chunksize=1)


_inherited = None  # reaches the workers by fork, so that its matrices are shared, not pickled


def _call_inherited(item):
    return _inherited(item)


def one_blas_thread():
    if library := ctypes.util.find_library("openblas"):
        ctypes.CDLL(library).openblas_set_num_threads(1)
