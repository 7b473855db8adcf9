"""A process pool that starts only when a job is large enough to repay it."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Self, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

CAPS_PER_WORKER = 30  # with fewer, starting a process costs more than it saves
MOST_WORKERS = 16


def worker_count(caps: int, asked: int | None = None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(asked or max(1, min(cores, caps // CAPS_PER_WORKER)), MOST_WORKERS)


class Workers:
    def __init__(self, count: int = 1) -> None:
        self.count = count
        # Spawn is the only start method that Windows has, and the only safe one on macOS.
        context = multiprocessing.get_context("spawn")
        self._pool = ProcessPoolExecutor(count, context, initializer=_start_worker) if count > 1 else None

    def map(self, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        """Results in order. The function must be importable, and items and results must pickle."""
        if self._pool is None:
            return map(function, items)
        return self._pool.map(function, items, chunksize=max(1, min(8, len(items) // (8 * self.count))))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)


def collect_garbage_seldom() -> None:
    """We make millions of small values and few cycles, so the collector's default pace costs a third of a run."""
    gc.set_threshold(200_000, 50, 100)


def _start_worker() -> None:
    collect_garbage_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
