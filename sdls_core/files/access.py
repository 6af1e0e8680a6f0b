"""Getting bytes in and out safely, whatever they mean."""

import errno
import hashlib
import io
import os
import re
import shutil
import stat
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from ..arrays import MAX_ORDER as MAX_ORDER
from ..arrays import require_order as require_order
from ..errors import InputError
from ..words import quote, shorten
from .drafts import draft_beside

MAX_BYTES = 3_000_000_000  # a text matrix of the largest order at full precision takes 2.2 GB
SPARE_COLUMNS = 50  # labels, means and notes beside a matrix
MOST_UNPACKED = 1_000_000_000
# An archive that shrinks more than this is a zip bomb, unless it is small or holds arrays, which may be all zeros.
MOST_COMPRESSION, HARMLESS_BYTES = 100, 20_000_000
CHUNK = 2**20
MOST_LINKS = 40  # as on Linux
LONGEST_DETAIL = 160  # characters of another library's message
NO_ROOM = {getattr(errno, name) for name in ("ENOSPC", "EDQUOT", "EFBIG") if hasattr(errno, name)}


class DiskFull(InputError):
    """No further file can be written there either."""


def write_failure(what: str, error: OSError, cure: str) -> InputError:
    text = f"Cannot write {what}: {error.strerror or error}."
    if error.errno in NO_ROOM:
        return DiskFull(text, cure="Free some space, or write to another disk.")
    return InputError(text, cure=cure)


def file_name(place: Any) -> str:
    name = place if isinstance(place, str | os.PathLike) else getattr(place, "name", "")
    return Path(name).name if isinstance(name, str | os.PathLike) else ""


def suffix_of(place: Any) -> str:
    return Path(file_name(place)).suffix.lower()


@contextmanager
def opened(source: Any) -> Iterator[IO[bytes]]:
    """A path or an open file as a seekable binary file, at its start. The caller's file stays open."""
    if isinstance(source, str | os.PathLike):
        try:
            file = open(source, "rb")  # noqa: SIM115
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            raise InputError(f"Cannot open {quote(os.fspath(source))}: {reason}.", cure="Check the path.") from None
        with file, opened(file) as stream:
            yield stream
        return
    if not hasattr(source, "read"):
        raise InputError(
            f"The source is a {type(source).__name__}.", cure="Give a path or a file opened in binary mode."
        )
    if not _can_seek(source):
        source = _copied(source)
    size = source.seek(0, os.SEEK_END)
    if not size:
        raise InputError("The file is empty.", cure="Save it again, with the data in it.")
    if size > MAX_BYTES:
        text = f"The file takes {size / 1e9:.1f} GB, and the limit is {MAX_BYTES / 1e9:.0f} GB."
        raise InputError(text, cure="Split it.")
    source.seek(0)
    yield source


def _can_seek(file: Any) -> bool:
    """A pipe on Windows says that it can, and then does nothing. So only memory and files on a disk are believed."""
    if type(file) is io.BytesIO:
        return True
    try:
        return not isinstance(file, io.TextIOBase) and stat.S_ISREG(os.fstat(file.fileno()).st_mode) and file.seekable()
    except (AttributeError, OSError, ValueError):
        return False


def _copied(file: Any) -> io.BytesIO:
    if not isinstance(file, io.TextIOBase):
        with suppress(AttributeError, OSError):
            file.seek(0)
    copy = io.BytesIO()
    while copy.tell() <= MAX_BYTES and (chunk := file.read(CHUNK)):
        copy.write(chunk.encode(errors="surrogateescape") if isinstance(chunk, str) else chunk)
    return copy


def peek(file: IO[bytes], size: int) -> bytes:
    file.seek(0)
    head = file.read(size)
    file.seek(0)
    return head


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """Other people's parsers fail on damaged files in more ways than they document."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        detail = shorten(str(error) or type(error).__name__, LONGEST_DETAIL)
        raise InputError(
            f"This {kind} is damaged or cut short ({detail}).", cure="Save or download it again."
        ) from None


def checksum(file: IO[bytes]) -> str:
    """`hashlib.file_digest` would ask more of the caller's file than `read`."""
    file.seek(0)
    digest = hashlib.sha256()
    while chunk := file.read(CHUNK):
        digest.update(chunk)
    return digest.hexdigest()


def is_zip(file: IO[bytes]) -> bool:
    return peek(file, 4) == b"PK\x03\x04"


def archive_names(file: IO[bytes]) -> list[str]:
    """The members of a zip file, provided that it does not unpack to something absurd. Other files have none."""
    if not is_zip(file):
        return []
    with reading("zip file"), zipfile.ZipFile(file) as archive:
        members = archive.infolist()
    unpacked = sum(member.file_size for member in members)
    documents = [member for member in members if not member.filename.endswith(".npy")]
    plausible = max(HARMLESS_BYTES, MOST_COMPRESSION * sum(member.compress_size for member in documents))
    if unpacked > MOST_UNPACKED or sum(member.file_size for member in documents) > plausible:
        raise InputError(
            f"The file unpacks to {unpacked / 1e6:,.0f} MB, which is past the limit.", cure="Save it as CSV."
        )
    file.seek(0)
    return [member.filename for member in members]


def _descriptor(target: str | os.PathLike[str]) -> int | None:
    """The open file that a path such as /dev/stdout stands for, if it does, through however many links."""
    path = os.path.abspath(target)
    for _ in range(MOST_LINKS):
        folder, name = os.path.split(path)
        folder = os.path.realpath(folder)
        if found := re.fullmatch(rf"(?:/dev|/proc/{os.getpid()}(?:/task/\d+)?)/fd/(\d+)", os.path.join(folder, name)):
            return int(found[1])
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        if error.errno in NO_ROOM:
            raise write_failure(quote(str(folder)), error, "") from None
        text = f"Cannot make the folder {quote(str(folder))}: {error.strerror}."
        raise InputError(text, cure="Choose another.") from None


@contextmanager
def replacing(target: Any) -> Iterator[IO[bytes]]:
    """A binary file whose content replaces `target` only once it is complete."""
    if hasattr(target, "write") and not isinstance(target, io.TextIOBase):
        yield target
        return
    if not isinstance(target, str | os.PathLike):
        raise InputError(
            f"The target is a {type(target).__name__}.", cure="Give a path or a file opened in binary mode."
        )
    path = Path(os.path.realpath(target))
    try:
        if (descriptor := _descriptor(target)) is not None:  # opening it afresh would erase what `>>` means to keep
            with open(descriptor, "wb", closefd=False) as file:
                yield file
            return
        if os.path.exists(target) and not os.path.isfile(target):  # a device or a pipe must not be renamed over
            with open(target, "wb") as file:
                yield file
            return
        with draft_beside(path) as draft:
            with open(draft, "xb") as file:
                if path.exists():
                    shutil.copymode(path, draft)
                yield file
            os.replace(draft, path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise write_failure(quote(os.fspath(target)), error, "Close it, or choose another path.") from None
