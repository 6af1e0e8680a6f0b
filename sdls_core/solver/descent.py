"""Minimise a dual function: a method's direction, then a line search."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array, norm
from .info import Status
from .line_search import line_search
from .loop import Loop, Search
from .methods import METHODS
from .methods.bfgs import MOST_ROWS
from .pars import Pars
from .point import Dual, Point


class Descent(Search):
    def __init__(self, dual: Dual, pars: Pars, y0: Array) -> None:
        self.dual, self.pars, self.name, self.probed = dual, pars, pars.method, False
        if self.name == "bfgs" and len(y0) > MOST_ROWS:
            self.name = "lbfgs"
            self.remark = (
                f" Limited-memory BFGS (lbfgs) was used: a dense matrix for {len(y0):,} rows would take "
                f"{8e-6 * len(y0) ** 2:,.0f} MB."
            )
        self.tolerance = dual.size * pars.eps
        self.method = METHODS[self.name](dual, self.tolerance)
        self.point = dual.evaluate(y0)
        self.step, self.examined = np.zeros_like(y0), 0.0  # ‖y‖ when a certificate was last sought

    def advance(self) -> bool:
        start = self.method.prepare(self.point)
        if start is not self.point and norm(start.gradient) <= self.tolerance and self.dual.acceptable(start):
            self.point = start
            return True
        direction = self.method.direction(start)
        found = line_search(self.dual.evaluate, start, direction, self.method.slack)
        if found is None and start.rough:
            self.point = self.dual.refine(start)
            return True
        if found is None:  # what the method has learnt may be to blame: forget it, and go downhill
            self.method = METHODS[self.name](self.dual, self.tolerance)
            found = line_search(self.dual.evaluate, start, -start.gradient / self.dual.metric)
        if found is None:
            return False
        self.method.learn(start, *found)
        self.point, self.step = self.method.prepare(found[0]), found[0].y - start.y
        return True

    def verdict(self) -> Status | None:
        if norm(self.point.gradient) <= self.tolerance and self.dual.acceptable(self.point):
            return Status.SOLVED if self.point.residual <= self.tolerance else Status.REGULARIZED
        # With `reg` the problem always has a solution, and that is what was asked for.
        if not self.dual.reg and norm(self.point.y) > 1.2 * self.examined and self.dual.runs_away(self.point):
            self.examined = norm(self.point.y)
            proof = self.dual.certificate(self.point, self.step)
            if proof is not None:
                self.certificate = self.dual.outward(proof)
            elif self.name != "newton" and not self.probed:
                self.probed, self.certificate = True, self._probe()
        return None if self.certificate is None else Status.INFEASIBLE

    def _probe(self) -> Array | None:
        """First-order steps see y run away but find its direction only roughly, so Newton settles the matter once."""
        newton = Descent(self.dual, replace(self.pars, method="newton", fid=0, maxit=60), np.zeros_like(self.step))
        return Loop(newton.pars).run(newton).certificate

    def error(self, point: Point) -> float:
        return norm(point.gradient)

    def primal(self, point: Point) -> Array:
        return self.dual.primal(point)

    def outward(self, y: Array) -> Array:
        return self.dual.outward(y)

    def evaluations(self) -> int:
        return self.dual.evaluations

    def inverse_hessian(self) -> Any:
        return self.method.inverse_hessian(self.point)
