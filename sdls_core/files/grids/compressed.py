"""A single compressed file, which is unpacked and then read like any other."""

import bz2
import gzip
import io
import lzma
from collections.abc import Callable
from typing import IO, Any

from ...errors import InputError
from ..access import CHUNK, MOST_UNPACKED, peek, reading

OPENERS: dict[bytes, tuple[str, Callable[..., Any]]] = {
    b"\x1f\x8b\x08": ("gzip", gzip.open),
    b"BZh91AY": ("bzip2", bz2.open),
    b"\xfd7zXZ\x00": ("xz", lzma.open),
}


def unpacked(file: IO[bytes]) -> IO[bytes]:
    """The file itself if it is not compressed."""
    head = peek(file, max(map(len, OPENERS)))
    head = b"BZh9" + head[4:] if head.startswith(b"BZh") else head  # the fourth byte is the level
    for signature, (name, opener) in OPENERS.items():
        if head.startswith(signature):
            content = io.BytesIO()
            with reading(f"{name} file"), opener(file) as stream:
                while chunk := stream.read(CHUNK):
                    content.write(chunk)
                    if content.tell() > MOST_UNPACKED:
                        text = f"This {name} file unpacks to more than {MOST_UNPACKED / 1e9:.0f} GB."
                        raise InputError(text, cure="Unpack it first.")
            content.seek(0)
            return content
    return file
