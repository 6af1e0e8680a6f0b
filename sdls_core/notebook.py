"""Live figures for Jupyter. They need the `notebook` extra."""

import time
from importlib.util import find_spec
from typing import Any

import plotly.graph_objects as go

from .correlation import calibrate
from .errors import ConvergenceError
from .plots import convergence
from .solver import Iteration, Pars, Record, history_frame, named
from .words import count, html_summary

REDRAW_SECONDS = 0.2


def _require_widgets() -> None:
    if not (find_spec("ipywidgets") and find_spec("anywidget")):
        raise ImportError('Live figures need the notebook extra. In the SDLS folder, run: pip install ".[notebook]"')


def _redraw(widget: go.FigureWidget, figure: go.Figure) -> None:
    if len(widget.data) != len(figure.data):
        widget.data = []
        widget.add_traces(figure.data)
    with widget.batch_update():
        for shown, new in zip(widget.data, figure.data):
            shown.update(x=new.x.tolist(), y=new.y.tolist(), name=new.name, mode=new.mode)
        widget.layout.yaxis.title = figure.layout.yaxis.title
        widget.layout.xaxis.dtick = widget.layout.xaxis2.dtick = figure.layout.xaxis.dtick


class LivePlot:
    """A callback that draws convergence in the cell while `sdls` or `calibrate` runs: `callback=LivePlot()`."""

    def __init__(self) -> None:
        _require_widgets()
        self.figure: Any = None
        self._records: list[Record] = []
        self._drawn = 0.0

    def __call__(self, it: Iteration) -> None:
        from IPython import get_ipython
        from IPython.display import display

        self._records = [*self._records[: it.k], it.record]
        if it.k == 0:
            self.figure = go.FigureWidget(convergence(history_frame(self._records)))
            display(self.figure)
            if shell := get_ipython():  # a callback is not told which iteration is the last
                shell.events.register("post_execute", self._finish)
        elif it.residual <= it.record.tolerance or time.monotonic() > self._drawn + REDRAW_SECONDS:
            self._draw()

    def _draw(self) -> None:
        _redraw(self.figure, convergence(history_frame(self._records)))
        self._drawn = time.monotonic()

    def _finish(self) -> None:
        from IPython import get_ipython

        if (shell := get_ipython()) and self._finish in shell.events.callbacks["post_execute"]:
            shell.events.unregister("post_execute", self._finish)
        self._draw()


def explore(C: Any, **options: Any) -> Any:
    """A widget with sliders for `eps` and `reg` that repairs C again at each move. `options` go to `calibrate`."""
    _require_widgets()
    import ipywidgets

    def slider(name: str, values: list[float], value: float) -> Any:
        choices = [(f"{each:g}", each) for each in values]
        return ipywidgets.SelectionSlider(options=choices, value=value, description=name, continuous_update=False)

    powers = [float(f"1e{power}") for power in range(-12, 0)]
    eps, reg = slider("eps", powers, Pars.eps), slider("reg", [0.0, *powers], Pars.reg)
    verdict = ipywidgets.HTML()
    pars = named(options.pop("pars", None))

    def solve() -> go.Figure:
        try:
            result = calibrate(C, **options, pars=pars | {"eps": eps.value, "reg": reg.value})
        except ConvergenceError as error:
            verdict.value = html_summary(str(error))
            return convergence(error.info.history)
        facts = f"{result.info.status} in {count(result.info.iterations, 'iteration')}; distance {result.distance:.8g}"
        verdict.value = html_summary(result.summary, [facts, *result.notes])
        return convergence(result.info.history)

    widget = go.FigureWidget(solve())
    for control in (eps, reg):
        control.observe(lambda _: _redraw(widget, solve()), "value")
    return ipywidgets.VBox([ipywidgets.HBox([eps, reg]), verdict, widget])
