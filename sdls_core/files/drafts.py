"""A file that is still being written. It has a name of its own, and is removed however the writing ends."""

import os
import signal
import stat
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

# By default these end Python at once, and no `finally` clause runs.
ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_drafts: set[Path] = set()


@contextmanager
def on_termination(handler: Any) -> Iterator[None]:
    """Handle the signals that would end the process. Those that the program handles or ignores are left to it."""
    may_handle = threading.current_thread() is threading.main_thread()
    taken = [number for number in ENDINGS if may_handle and signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, handler)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def draft_beside(path: Path) -> Iterator[Path]:
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    with on_termination(_remove_all_and_end):
        try:
            _drafts.add(draft)
            yield draft
        finally:
            _remove(draft)


def _remove(draft: Path) -> None:
    with suppress(OSError):
        draft.chmod(stat.S_IWRITE)  # Windows deletes no read-only file
    with suppress(OSError):
        draft.unlink()
    _drafts.discard(draft)


def _remove_all_and_end(number: int, frame: Any) -> None:
    for draft in list(_drafts):
        _remove(draft)
    signal.signal(number, signal.SIG_DFL)
    os.kill(os.getpid(), number)
