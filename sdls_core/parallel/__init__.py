"""One function on many items, on this machine's cores or a cluster's. An item that fails gives its error."""

import itertools
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Collection, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import closing, contextmanager, suppress
from functools import partial
from importlib.util import find_spec
from typing import Any, TypeVar

from ..errors import InputError
from .cluster import Cluster, ClusterError, in_common_terms

__all__ = ["Cluster", "ClusterError", "Pool", "in_parallel", "with_progress"]

T = TypeVar("T")
Work = Callable[[Any], Any]
Finished = Generator[tuple[int, Any], None, None]  # an item's position, and its result or error

# Starting a process takes about a second, so work begins here and moves out only if enough of it is left.
TRIAL_SECONDS, WORTHWHILE_SECONDS = 0.2, 2.5
CHUNK_SECONDS = 0.1  # of work in one task, against a millisecond for sending it
TASKS_A_WORKER = 3  # in flight. This bounds the memory, however many items there are.
UNKNOWN_WORKERS = 32
WATCH_SECONDS = 1  # between a process's looks at its parent
# Each process gets one core, so its BLAS must not start a thread for every core as well.
ONE_THREAD = {
    f"{library}_THREADS": "1" for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "BLIS_NUM", "VECLIB_MAXIMUM")
}


def in_parallel(work: Work, items: Sequence[Any], executor: Any = None) -> Finished:
    """In the order in which they finish."""
    if executor is None:
        return _on_this_machine(work, items)
    if hasattr(executor, "get_executor"):
        return _on_cluster(work, items, Cluster(executor))
    if not hasattr(executor, "submit"):
        text = f"executor is a {type(executor).__name__}."
        raise InputError(text, cure="Give a concurrent.futures.Executor or a Dask Client.")
    return _submitted(executor.submit, work, items, range(len(items)), 1, UNKNOWN_WORKERS, cancel=True)


def with_progress(finished: Iterable[T], total: int, show: bool | None) -> Iterable[T]:
    from tqdm import tqdm

    hide = not (sys.stderr and sys.stderr.isatty()) if show is None else not show
    return finished if hide else tqdm(finished, total=total, leave=False, ncols=80, nrows=2, unit="")


def attempt(work: Work, item: Any) -> Any:
    """The result, or the error."""
    try:
        return work(item)
    except Exception as error:
        error.__context__ = None
        return error.with_traceback(None)  # the frames would keep their matrices alive


def _attempt_each(work: Work, items: list[Any]) -> list[Any]:
    return [attempt(work, item) for item in items]


def _on_cluster(work: Work, items: Sequence[Any], cluster: Cluster) -> Finished:
    """If the cluster fails, that one error stands for each item that is left."""
    positions, workers = range(len(items)), max(UNKNOWN_WORKERS, cluster.threads() or 0)
    finished = _submitted(cluster.submit, work, items, positions, 1, workers, True, cluster.first_done)
    left = set(positions)
    try:
        with closing(finished):
            for at, outcome in finished:
                left.remove(at)
                yield at, in_common_terms(outcome)
    except ClusterError as error:
        for at in sorted(left):
            yield at, error.with_traceback(None)


def _on_this_machine(work: Work, items: Sequence[Any]) -> Finished:
    import loky  # unlike multiprocessing, it does not run the caller's script again in each process

    cores, spent = loky.cpu_count() if find_spec("psutil") else 1, 0.0  # without it, loky cannot end its processes
    for at, item in enumerate(items):
        left = len(items) - at
        if min(cores, left) > 1 and spent > TRIAL_SECONDS and left * spent / at > WORTHWHILE_SECONDS:
            chunk = max(int(CHUNK_SECONDS * at / spent), 1)
            yield from _in_processes(work, items, range(at, len(items)), chunk, min(cores, left))
            return
        start = time.perf_counter()
        outcome = attempt(work, item)
        spent += time.perf_counter() - start
        yield at, outcome


def _in_processes(work: Work, items: Sequence[Any], positions: Sequence[int], chunk: int, workers: int) -> Finished:
    pool, lost = Pool(workers), []
    try:
        for at, outcome in _submitted(pool.submit, work, items, positions, chunk, workers):
            if isinstance(outcome, BrokenExecutor):
                lost.append(at)
            else:
                yield at, outcome
        # A process that dies, as when memory runs out, takes all tasks in flight with it. Alone, only the cause fails.
        for at in lost:
            yield from _submitted(pool.submit, work, items, [at], 1, 1)
    finally:
        pool.close()


class Pool:
    """Processes of one thread each, which are replaced if one of them dies."""

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self.executor: Any = None

    def submit(self, task: Callable[[], T]) -> "Future[T]":
        import loky

        if self.executor is not None:
            try:
                return self.executor.submit(task)
            except BrokenExecutor:
                self.close()
        self.executor = loky.ProcessPoolExecutor(
            self.workers, initializer=_end_with_parent, initargs=(os.getpid(),), env=ONE_THREAD
        )
        with _ignoring_interrupts():
            return self.executor.submit(task)

    def close(self) -> None:
        if self.executor is not None:
            self.executor.shutdown(kill_workers=True)


def _end_with_parent(pid: int) -> None:
    """A process whose parent was killed would otherwise wait for work for ever.

    `os.getppid` cannot tell: on Windows it goes on giving the dead parent's number.
    """
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(pid)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(WATCH_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _ignoring_interrupts() -> Iterator[None]:
    """Processes started meanwhile ignore Ctrl-C for good, and so print no traceback. Their parent ends them."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _first_done(futures: Collection[Future]) -> set[Future]:
    return wait(futures, return_when=FIRST_COMPLETED).done


def _submitted(
    submit: Callable[..., Future],
    work: Work,
    items: Sequence[Any],
    positions: Sequence[int],
    chunk: int,
    workers: int,
    cancel: bool = False,
    first_done: Callable[[Collection[Future]], set[Future]] = _first_done,
) -> Finished:
    """`cancel` withdraws what is left from a caller's executor. Closing our own `Pool` does that, and trips over any
    future that is cancelled already.
    """
    chunks = (positions[start : start + chunk] for start in range(0, len(positions), chunk))
    running: dict[Future, Sequence[int]] = {}
    try:
        while True:
            for some in itertools.islice(chunks, TASKS_A_WORKER * workers - len(running)):
                running[_future(submit, partial(_attempt_each, work, [items[at] for at in some]))] = some
            if not running:
                return
            for future in first_done(running):
                some = running.pop(future)
                yield from zip(some, _outcomes(future, len(some)))
    finally:
        if cancel:
            for future in running:
                future.cancel()


def _future(submit: Callable[..., Future], task: Callable[[], Any]) -> Future:
    try:
        return submit(task)
    except BrokenExecutor as error:
        failed: Future = Future()
        failed.set_exception(error)
        return failed


def _outcomes(future: Future, size: int) -> list[Any]:
    try:
        return future.result()
    except Exception as error:
        return [error] * size
