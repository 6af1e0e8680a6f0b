"""A Python program that does what the page does. Users' text enters it only through `repr`."""

from typing import Any

import pandas as pd

from sdls_core import Pars, Rule
from sdls_core.correlation import DEFAULT_PARS, DIMENSIONS, PORTFOLIO
from sdls_core.files import is_setup
from sdls_core.solver import named

from .document import PASTED, Document


def _rule(rule: Rule) -> str:
    arguments = [repr(each) for each in (rule.rule, rule.between, rule.and_) if each is not None]
    if rule.value is not None:
        arguments.append(f"value={rule.value!r}")
    return f"Rule({', '.join(arguments)})"


def _lines(opening: str, items: list[str], closing: str) -> str:
    return opening + "".join(f"\n        {item}," for item in items) + f"\n    {closing}"


def python_call(document: Document) -> str:
    source, repair = document.source, document.repair_options
    matrices = [name for name in DIMENSIONS if name in document.tables]  # too large to write out
    matrices += [name for name, value in repair.items() if isinstance(value, pd.DataFrame)]
    is_as_read = source is not None and source.name != PASTED and not document.is_edited and not is_setup(source.file())
    imports, steps = {"calibrate", "write_matrix"}, []
    if matrices or not is_as_read or source is None:
        imports.add("read_setup")
        steps.append(f"setup = read_setup({document.stem + '.sdls.json'!r})  # from Save set-up")
    if source and is_as_read:
        imports.add("read_matrix")
        given = "".join(f", {name}={value!r}" for name, value in document.reading.items() if value is not None)
        steps.append(f"C = read_matrix({source.name!r}{given})")
    else:
        steps.append("C = setup.matrix")

    arguments: dict[str, Any] = {}
    if document.groups:
        arguments["groups"] = _lines("{", [f"{name!r}: {labels!r}" for name, labels in document.groups.items()], "}")
    if rules := [_rule(rule) for rule in document.rules_in_force if not rule.off]:
        imports.add("Rule")
        arguments["rules"] = _lines("[", rules, "]")
    arguments |= {name: f"setup.options[{name!r}]" for name in matrices}
    arguments |= {name: repr(value) for name, value in repair.items() if name not in matrices}
    arguments |= {name: repr(document.tables[name].dropna().to_dict()) for name in PORTFOLIO if name in document.tables}
    usual = named(Pars(**DEFAULT_PARS))
    pars = {name: value for name, value in named(document.pars).items() if usual.get(name) != value}
    settings = {"decimals": document.decimals, "min_eigenvalue": document.min_eigenvalue}
    settings |= {"covariance": document.covariance or None, "scale": document.scale}
    arguments |= {name: repr(value) for name, value in (settings | {"pars": pars or None}).items() if value is not None}

    call = "".join(f"    {name}={text},\n" for name, text in arguments.items())
    steps.append(f"result = calibrate(\n    C,\n{call})" if call else "result = calibrate(C)")
    steps += ["print(result.summary)", f"write_matrix(result.matrix, {document.result_stem + '_valid.csv'!r})"]
    if document.has_factors:
        steps.append("print(result.loadings)")
    return f"from sdls_core import {', '.join(sorted(imports))}\n\n" + "\n".join(steps) + "\n"
