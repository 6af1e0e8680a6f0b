"""Our own browser components. They are plain files, so nothing needs Node or the internet."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

KINDS = {".js": "js", ".css": "css", ".html": "html"}


@cache
def _sources(folder: Path, names: tuple[str, ...]) -> dict[str, Any]:
    sources: dict[str, Any] = {}
    for path in (folder / name for name in names):
        kind = KINDS[path.suffix]
        sources[kind] = sources.get(kind, "") + path.read_text("utf-8")
    return sources


def component(name: str, folder: Path, *files: str) -> Any:
    """Streamlit takes one script, so the files of each kind are joined in this order, and share their names."""
    return st.components.v2.component(name, **_sources(folder, files))
