"""The link with the browser tab: it brings the key to the tab's work, and what was done on the sheet."""

from pathlib import Path

import streamlit as st

from sdls_core.messages import Kind, Message

from ..common import component
from .work import Store, Work, perform

BROWSER = Path(__file__).with_name("browser")
STYLE = (BROWSER / "page.css").read_text("utf-8")
GONE = Message(
    Kind.BAD_INPUT,
    "Your earlier work is no longer in the server's memory, which a restart or a long pause clears.",
    "Open your file or your saved set-up again.",
)


@st.cache_resource(show_spinner=False)
def _store() -> Store:
    return Store()


def connected_work() -> Work:
    session = st.session_state
    if "work" not in session:
        session["work"], session["work key"] = Work(), Store.new_key()
    said = session.get("link") or {}
    _take_up(said.get("key"))
    work: Work = session["work"]
    for act in said.get("acts") or ():
        if act["number"] > work.received.get(act["page"], 0):  # the browser repeats an act until it hears of it
            work.received[act["page"]] = act["number"]
            perform(work, act)
    if work.is_touched:
        _store().keep(session["work key"], work)
    data = {"key": session["work key"], "isKept": work.is_touched, "received": work.received}
    data["spent"] = session.get("spent keys", [])
    with st.container(key="hidden-link"):
        st.html(f"<style>{STYLE}</style>")
        link = component("link", BROWSER, "link.js")
        link(key="link", data=data, on_key_change=lambda: None, on_acts_change=lambda: None)
    return work


def _take_up(key: str | None) -> None:
    """The key that the tab held before it was reloaded. One that is not known is never used."""
    session = st.session_state
    spent = session.setdefault("spent keys", [])  # the tab need not offer these again
    if not key or key in spent:
        return
    spent.append(key)
    if earlier := _store().find(key):
        session["work"], session["work key"] = earlier, key
    else:
        session["work"].failure = GONE


def forget_work() -> None:
    session = st.session_state
    _store().forget(session["work key"])
    session.setdefault("spent keys", []).append(session["work key"])
    received = session["work"].received
    for name in list(map(str, session)):
        if name.startswith("job ") and "calibrate" in name:
            session.pop(name).stop()
        elif name.startswith("remembered ") or name == "pasted":
            del session[name]
    session["work"], session["work key"] = Work(received=received), Store.new_key()
