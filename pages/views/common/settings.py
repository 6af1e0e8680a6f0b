"""The controls for `pars`."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sdls_core.solver import METHODS, Pars

from .frame import KEPT

HELP = {
    "method": "newton needs the fewest iterations; bfgs is the paper's; lbfgs saves memory; gradient is for teaching.",
    "eps": "Stop when the residual is this small, relative to ‖b‖. 1e-4 to 1e-8 is usual.",
    "reg": "Softens the constraints, for when they only touch the cone. 0 is exact; 1e-6 is usual.",
    "maxit": "Give up after this many iterations.",
    "scaling": "Step as if every constraint had the same size. It changes the path, never the answer.",
}
POWERS = [float(f"1e{power}") for power in range(-14, 0)]
CHOICES: dict[str, list[Any]] = {
    "eps": POWERS,
    "reg": [0.0, *(power for power in POWERS if power >= 1e-12)],
    "maxit": [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000],
}


def set_pars(prefix: str, pars: dict[str, Any]) -> None:
    """For callbacks: move the controls."""
    for name in HELP.keys() & pars.keys():
        st.session_state[f"{prefix} {name}"] = pars[name]


def pars_controls(prefix: str, defaults: Pars, on_change: Callable[[], None] | None = None) -> Pars:
    values = {name: st.session_state.setdefault(f"{prefix} {name}", getattr(defaults, name)) for name in HELP}
    for name, line in HELP.items():
        common: dict[str, Any] = {"key": f"{prefix} {name}", "on_change": on_change, **KEPT}
        with st.container(gap=None):
            if name == "method":
                st.segmented_control(name, list(METHODS), required=True, **common)
            elif name == "scaling":
                st.toggle(name, **common)
            else:
                shown = "{:d}" if name == "maxit" else "{:.3g}"
                st.select_slider(name, sorted({*CHOICES[name], values[name]}), format_func=shown.format, **common)
            st.caption(line)
    return chosen_pars(prefix)


def chosen_pars(prefix: str) -> Pars:
    return Pars(fid=0, **{name: st.session_state[f"{prefix} {name}"] for name in HELP})
