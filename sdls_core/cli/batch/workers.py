"""Where the units of a batch run: on this machine's cores, or on a Dask cluster."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any

from ...errors import InputError
from ...parallel import Cluster, ClusterError, in_parallel, with_progress
from ...words import quote
from .units import Unit

CONNECT_SECONDS, CLOSE_SECONDS = 10, 2
DASK_LOGS = ("distributed", "tornado", "asyncio", "concurrent.futures")  # a lost connection leaves tracebacks in each


class _Loading(Sequence[Unit]):
    """Reads each file only when its turn comes. Workers then need no access to it."""

    def __init__(self, units: list[Unit]) -> None:
        self.units = units

    def __len__(self) -> int:
        return len(self.units)

    def __getitem__(self, at: Any) -> Any:
        return self.units[at].loaded()


def finished_units(work: Callable[[Unit], Any], units: list[Unit], scheduler: str | None) -> Iterator[tuple[int, Any]]:
    """Each unit's position, with its result or its error. A cluster that fails ends the batch."""
    with _executor(scheduler) as executor:
        finished = in_parallel(work, _Loading(units), executor)
        with closing(finished):  # so that the workers end at once if the loop is left
            for at, outcome in with_progress(finished, len(units), None):
                if isinstance(outcome, ClusterError):
                    raise outcome
                yield at, outcome


def _silence_dask() -> None:
    """Importing Dask gives some child loggers a level of their own, so the parents' level is not enough."""
    children = [name for name in list(logging.root.manager.loggerDict) if name.startswith(DASK_LOGS)]
    for name in (*DASK_LOGS, *children):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)


@contextmanager
def _executor(scheduler: str | None) -> Iterator[Any]:
    if scheduler is None:
        yield None
        return
    try:
        from dask.distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask.", cure='Install it with: pip install "sdls[dask]"') from None
    _silence_dask()
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        text = f"No Dask scheduler answers at {quote(scheduler)}."
        raise InputError(text, cure="Check that it runs, and give its address, such as tcp://host:8786.") from None
    try:
        if Cluster(client).threads() == 0:
            raise InputError("The Dask cluster has no workers.", cure="Start some, and run this again.")
        yield client
    finally:
        with suppress(OSError, RuntimeError):  # the scheduler may be gone
            client.close(timeout=CLOSE_SECONDS)
