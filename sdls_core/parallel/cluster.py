"""A Dask cluster, watched. Dask itself waits for ever for a worker, so the faults of a cluster are found here."""

import pickle
import time
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass
from typing import Any

from ..errors import SdlsError
from ..messages import Kind
from ..version import __version__
from ..words import shorten

POLL_SECONDS = 2
PATIENCE_SECONDS = 20  # with no worker, or no answer. Dask restarts a worker that died within a few seconds.
LONGEST_DETAIL = 160  # characters


class ClusterError(SdlsError, RuntimeError):
    """The cluster can do no more work, whatever the item."""

    kind = Kind.BAD_INPUT


def _scheduler_lost() -> ClusterError:
    return ClusterError("The Dask scheduler no longer answers.", cure="Start it again, and repeat the run.")


def _run(version: str, task: Callable[[], Any]) -> Any:
    if version != __version__:
        raise ImportError(f"it has SDLS {__version__}")
    return task()


@dataclass(frozen=True)
class _RunWhenLoaded:
    """Unpickling this runs the task, so Dask is handed only `pickle.loads` and bytes.

    A worker that lacks SDLS then fails the task with an ImportError. If Dask unpickled the task itself, that worker
    would shut down and the task would wait for another. The scheduler needs no SDLS either.
    """

    task: Callable[[], Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return _run, (__version__, self.task)


class Cluster:
    """Each method raises `ClusterError` once no further task can finish."""

    def __init__(self, client: Any) -> None:
        self.client = client
        self.executor = client.get_executor(pure=False)  # which reruns the tasks of a worker that dies

    def threads(self) -> int | None:
        """Of all workers together, or None if the scheduler does not answer."""
        try:
            return sum(self.client.nthreads(callback_timeout=POLL_SECONDS).values())
        except Exception:  # what Dask raises depends on how far it has got with reconnecting
            return None

    def submit(self, task: Callable[[], Any]) -> Future:
        import cloudpickle  # comes with Dask

        content = cloudpickle.dumps(_RunWhenLoaded(task))
        try:
            return self.executor.submit(pickle.loads, content)
        except Exception:
            if self.client.status == "running":
                raise
            raise _scheduler_lost() from None

    def first_done(self, futures: Collection[Future]) -> set[Future]:
        last_able = time.monotonic()
        while not (done := wait(futures, POLL_SECONDS, FIRST_COMPLETED).done):
            threads = self.threads()
            # Workers that were requested of a job queue may take any time to arrive.
            if threads or (threads == 0 and getattr(self.client.cluster, "requested", None)):
                last_able = time.monotonic()
            elif time.monotonic() - last_able > PATIENCE_SECONDS:
                if threads is None:
                    raise _scheduler_lost()
                text = f"The Dask cluster has had no workers for {PATIENCE_SECONDS} seconds."
                raise ClusterError(text, cure="Start some, and repeat the run.")
        faults = {future: fault for future in done if (fault := self._fault(future))}
        if len(faults) == len(done):
            raise faults[done.pop()]
        return done - faults.keys()  # the results that did arrive go first

    def _fault(self, future: Future) -> ClusterError | None:
        """An item's own error is its task's result, so these are the cluster's."""
        if future.cancelled():
            if self.threads() is None:
                return _scheduler_lost()
            return ClusterError("The Dask cluster cancelled the work, as a restart does.", cure="Repeat the run.")
        if isinstance(error := future.exception(), ImportError | AttributeError):
            return ClusterError(
                f"A Dask worker cannot load the work ({shorten(str(error), LONGEST_DETAIL)}).",
                cure=f'Install "sdls[dask]" {__version__} on every worker, and restart them.',
            )
        return None


def in_common_terms(outcome: Any) -> Any:
    """An item that kills each worker that tries it gets the same error as on this machine."""
    from distributed import KilledWorker

    return BrokenExecutor("Each Dask worker that tried it died.") if isinstance(outcome, KilledWorker) else outcome
