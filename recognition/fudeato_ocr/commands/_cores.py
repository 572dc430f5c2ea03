"""Shares pages out among the processor's cores."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import AbstractContextManager
from typing import Any, TypeVar

import cv2
import pyvips
from threadpoolctl import threadpool_limits

from fudeato_ocr.errors import InputError
from fudeato_ocr.networks.session import cores_for_each_network, graphics_providers, usable_cores

Task = TypeVar("Task")
_MOST_THREADS = 3
"""Threads share one model, but take turns at the quarter of the work that is Python's. More cores need processes."""
_TASKS_A_PROCESS = 4
"""Fewer would be done before it has loaded its model."""

_worker_of_this_process: Callable[[Any], str]


def on_all_cores(make_worker: Callable[[], Callable[[Task], str]], tasks: Sequence[Task]) -> Iterator[str]:
    """The results in order. `make_worker` and the tasks must be fit to pickle."""
    cores = 1 if graphics_providers() else max(1, min(usable_cores(), len(tasks)))
    threads, processes = min(cores, _MOST_THREADS), min(cores, len(tasks) // _TASKS_A_PROCESS)
    with cores_for_each_page(usable_cores() // threads):
        worker = make_worker()
    pool: Executor = ThreadPoolExecutor(threads)
    if processes > _MOST_THREADS:
        pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _start_process, (make_worker,))
        worker = _work
    try:
        yield from pool.map(worker, tasks)
    except BrokenExecutor as error:
        advice = "OMP_NUM_THREADS=1 reads one page at a time."
        raise InputError(f"A reading process was stopped, probably for lack of memory. {advice}") from error
    finally:
        pool.shutdown(cancel_futures=True)


def cores_for_each_page(cores: int) -> AbstractContextManager[None]:
    """A reader is to be loaded within. The other libraries keep to this many for the rest of the process."""
    cv2.setNumThreads(cores)
    pyvips.concurrency_set(cores)
    # BLAS would gain little on our small products, and its threads spin for long after each.
    threadpool_limits(1, "blas")
    return cores_for_each_network(cores)


def _start_process(make_worker: Callable[[], Callable[[Any], str]]) -> None:
    global _worker_of_this_process
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with cores_for_each_page(1):
        _worker_of_this_process = make_worker()


def _work(task: Any) -> str:
    return _worker_of_this_process(task)
