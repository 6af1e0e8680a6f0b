import shutil
from pathlib import Path

import pytest
from manual import run_examples, run_notebook

HERE = Path(__file__).parent


def name(path):
    return str(path.relative_to(HERE))


@pytest.mark.parametrize("path", sorted(HERE.glob("v*/examples/*.txt")), ids=name)
def test_the_released_manuals_examples_run_unchanged(path, tmp_path, monkeypatch):
    release = path.parent.parent
    shutil.copy(release / "matrix.csv", tmp_path)
    if (release / "files").is_dir():
        shutil.copytree(release / "files", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    assert run_examples(path.read_text(encoding="utf-8")) > 0


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(HERE.glob("v*/notebooks/*.ipynb")), ids=name)
def test_the_released_notebooks_run_unchanged(path):
    assert all(cell.outputs for cell in run_notebook(path))
