"""The document with its past, for undo and redo, and with how it is being looked at."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from sdls_core.errors import SdlsError
from sdls_core.messages import Message

from .document import Document, Source
from .examples import first_example

MOST_STEPS = 200
MOST_HISTORY_BYTES = 400_000_000  # every edit of a cell keeps a matrix, so a large one has a shorter past


class Step(NamedTuple):
    name: str  # of the act that led away from the document, or to it
    document: Document


@dataclass
class Work:
    document: Document = field(default_factory=first_example)
    past: list[Step] = field(default_factory=list)
    future: list[Step] = field(default_factory=list)
    view: str = "repaired"
    order: str = "file"
    order_id: int = 0  # changes each time that it is chosen
    failure: Message | None = None  # why the last act was refused
    unread: Source | None = None  # the file that it was about, which other options may yet read
    answers: dict[Hashable, Any] = field(default_factory=dict)  # the latest good ones, newest last
    received: dict[str, int] = field(default_factory=dict)  # the number of the last act from each browser page

    @property
    def is_touched(self) -> bool:
        return bool(self.past or self.future)

    def do(self, name: str, change: Callable[[Document], Document]) -> None:
        """If the change is refused, the document stays, and `failure` says why."""
        self.failure = self.unread = None
        unchanged = replace(self.document, remarks=())
        try:
            changed = change(unchanged)
        except SdlsError as error:
            self.failure = error.message
            return
        if changed is not unchanged:
            self.past.append(Step(name, self.document))
            self.document, self.future = changed, []
            while len(self.past) > MOST_STEPS or (len(self.past) > 1 and self._history_bytes() > MOST_HISTORY_BYTES):
                del self.past[0]

    def undo(self) -> None:
        self._travel(self.past, self.future)

    def redo(self) -> None:
        self._travel(self.future, self.past)

    def _travel(self, origin: list[Step], destination: list[Step]) -> None:
        self.failure = self.unread = None
        if origin:
            name, document = origin.pop()
            destination.append(Step(name, self.document))
            self.document = document

    def _history_bytes(self) -> int:
        documents = [self.document, *(step.document for step in self.past + self.future)]
        matrices = {each.matrix_id: 8 * each.frame.size for each in documents}
        files = {id(each.source.content): len(each.source.content) for each in documents if each.source}
        return sum(matrices.values()) + sum(files.values())

    @property
    def size(self) -> int:
        """Roughly, in bytes. An answer holds about six matrices."""
        return self._history_bytes() + len(self.answers) * 6 * 8 * self.document.frame.size
