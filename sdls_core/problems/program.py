"""A run of the Workbench, written out as a Python program."""

from scipy import sparse

from ..solver import Pars, Problem


def as_program(problem: Problem, pars: Pars) -> str:
    A, b, c, K = problem
    entries = sparse.coo_array(A)
    cone = {name: list(value) if isinstance(value, tuple) else value for name, value in vars(K).items() if value}
    settings = {name: getattr(pars, name) for name in ("method", "eps", "reg", "maxit", "scaling")}
    return f"""from scipy.sparse import csr_array

from sdls_core import sdls

rows = {entries.row.tolist()}
columns = {entries.col.tolist()}
values = {entries.data.tolist()}
A = csr_array((values, (rows, columns)), shape={tuple(map(int, A.shape))})
b = {b.tolist()}
c = {c.tolist()}
K = {cone}
pars = {settings}

x, y, info = sdls(A, b, c, K, pars)
print(x)
"""
