"""The project's own shape: its layers, its public names, its manual and its wheel."""

import ast
import importlib.util
import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile

import browsing
import pytest
from oracles import CASES, ROOT

import sdls_core
from sdls_core.cli import main

# A module may import from its own folder and from the layers before it.
LAYERS = [
    {"__init__", "errors", "words", "arrays"},
    {"cones"},
    {"solver"},
    {"correlation"},
    {"teaching", "files"},
    {"plots"},
    {"commands"},
    {"cli", "__main__"},
]
MANUAL = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def imports(path):
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_imports_point_one_way():
    depth = {name: at for at, layer in enumerate(LAYERS) for name in layer} | {"__version__": 0}
    for path in set((ROOT / "sdls_core").rglob("*.py")) - {ROOT / "sdls_core/__init__.py"}:
        own = path.relative_to(ROOT / "sdls_core").parts[0].removesuffix(".py")
        for top, second, *_ in (f"{name}.".split(".") for name in imports(path)):
            assert top != "pages", path
            assert top != "streamlit" or own == "cli", path  # which only launches it
            if top == "sdls_core" and second != own:
                assert depth[second] < depth[own] or depth[second] == 0 or own == "__main__", (path, second)


def test_importing_loads_no_more_than_it_needs():
    program = "import sys, sdls_core; assert 'numpy' not in sys.modules; sdls_core.sdls; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).split()
    assert not {"pandas", "plotly", "streamlit"} & set(loaded)


def test_the_public_names_and_arguments_are_the_promised_ones():
    """Programs depend on these. Add to the file; never take away."""
    lines = []
    for module in (sdls_core, sdls_core.plots):
        for name in module.__all__:
            thing = getattr(module, name)
            takes = inspect.isfunction(thing) or name in ("Cone", "Pars")
            signature = inspect.signature(thing.__init__ if inspect.isclass(thing) else thing) if takes else None
            lines.append(" ".join([f"{module.__name__}.{name}", *(signature.parameters if signature else ())]))
    assert sorted(lines) == (CASES / "public_names.txt").read_text().splitlines()


@pytest.mark.parametrize("path", MANUAL, ids=lambda path: path.name)
def test_the_manuals_examples_run_and_its_links_lead_somewhere(path, tmp_path, monkeypatch):
    text, names = path.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (path.parent / target).exists(), target
    monkeypatch.chdir(tmp_path)
    shutil.copy(CASES / "files/lower_blank.csv", "matrix.csv")
    for language, code in re.findall(r"```(python|sh)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(code, names)
        for command in re.findall(r"^sdls (?!app)(.*)", code, re.MULTILINE):
            assert main(shlex.split(command, comments=True)) == int("exit status 1" in command), command


def test_the_wheel_serves_every_page_from_any_folder_and_only_to_this_machine(open_page, tmp_path):
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT], check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    (tmp_path / "elsewhere").mkdir()
    port, log = browsing.free_port(), tmp_path / "log"
    texts = {"classroom": "inner product", "tune": "Status", "workbench": "Status", "": "nearest valid"}
    settings = {"PYTHONPATH": str(tmp_path / "site"), "STREAMLIT_SERVER_HEADLESS": "true"}
    command = [sys.executable, "-m", "sdls_core", "app", f"--server.port={port}"]
    with browsing.serving(command, port, log, cwd=tmp_path / "elsewhere", env=os.environ | settings):
        for address, text in texts.items():
            page = open_page(f"http://localhost:{port}/{address}")
            browsing.expect(page.get_by_text(text).first).to_be_visible()
            browsing.expect(page.get_by_test_id("stSidebar")).to_have_count(0)
        assert "started on localhost" in log.read_text()
