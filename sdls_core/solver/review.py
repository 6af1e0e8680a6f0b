"""Judge a finished run: do the optimality conditions hold, and what would be worth changing?"""

import math
from typing import Any, NamedTuple

import pandas as pd

from ..arrays import Array, norm
from .dual import ConicDual
from .info import Info, Status
from .pars import Pars
from .problem import Problem


def optimality(problem: Problem, x: Array, y: Array, eps: float) -> pd.DataFrame:
    """The four conditions that together prove x nearest, computed afresh from x and y."""
    dual = ConicDual(problem, Pars())
    x, z = dual.cone.to_real(x), dual.c + dual.At @ dual.inward(y)
    rounding = 1e-11 * max(1, norm(z))
    table = pd.DataFrame(
        [
            ("Ax = b", norm(dual.A @ x - dual.b), eps * dual.size),
            ("x is in K", norm(dual.cone.project(x).point - x), rounding),
            ("s = x − c − Aᵀy is in the dual cone", norm(dual.cone.project(z - x).point), rounding),
            ("x and s are orthogonal", abs(x @ (x - z)), rounding * max(1, norm(x))),
        ],
        columns=["condition", "violation", "allowed"],
    )
    return table.assign(holds=table.violation <= table.allowed)


def certificate_figures(problem: Problem, d: Array) -> tuple[float, float]:
    """bᵀd and ‖p(Aᵀd)‖."""
    dual = ConicDual(problem, Pars())
    d = dual.inward(d)
    return float(dual.b @ d), norm(dual.cone.project(dual.At @ d).point)


class Advice(NamedTuple):
    text: str
    change: dict[str, Any]  # of `pars`


def _runs_away(info: Info) -> bool:
    """Whether ‖y‖ grew through the second half of the run and was still growing at its end."""
    y = info.history.y_norm.to_numpy()
    return len(y) > 8 and y[-1] > 1.15 * y[len(y) // 2] and y[-1] > y[-3] * (1 + 0.2 / len(y))


def advise(problem: Problem, pars: Pars, info: Info) -> list[Advice]:
    advice, unsolved = [], info.status in (Status.MAX_ITERATIONS, Status.STALLED)
    rows = ConicDual(problem, pars).row_squares
    if info.status is Status.INFEASIBLE:
        return [
            Advice("No x meets the constraints. With reg you get the compromise that misses them least.", {"reg": 1e-6})
        ]
    if not pars.reg and _runs_away(info):
        text = "‖y‖ keeps growing while the residual crawls, so the constraints probably only touch the cone."
        advice.append(Advice(text, {"reg": 1e-6}))
    if not pars.scaling and rows.any() and (spread := math.sqrt(rows.max() / rows[rows > 0].min())) > 10:
        advice.append(Advice(f"The rows of A differ in length by a factor of {spread:.3g}.", {"scaling": True}))
    if pars.method != "newton" and (unsolved or info.iterations > 50):
        advice.append(
            Advice(f"{pars.method} used {info.iterations} iterations; Newton needs far fewer.", {"method": "newton"})
        )
    if info.status is Status.MAX_ITERATIONS and info.residual < 0.9 * info.history.residual.iloc[info.iterations // 2]:
        advice.append(Advice("The residual was still falling when the iterations ran out.", {"maxit": 10 * pars.maxit}))
    if info.status is Status.STALLED and info.residual:
        reachable = 10.0 ** math.ceil(math.log10(info.residual / max(1, norm(problem.b))))
        advice.append(Advice("Rounding error keeps the residual from falling further.", {"eps": reachable}))
    if info.status is Status.REGULARIZED and pars.reg > 1e-10:
        advice.append(
            Advice(f"reg leaves a true residual of {info.residual:.1e}, about reg·‖y‖.", {"reg": pars.reg / 100})
        )
    return advice
