"""Run the examples of a page of the manual, or of a notebook, as a reader would."""

import re
import shlex

import nbformat
from nbclient import NotebookClient
from oracles import ROOT

from sdls_core.cli import main


def run_examples(text):
    """Every Python block, and every `sdls` command but the app's, in the current folder. Returns how many ran."""
    names, ran = {"__name__": "__main__"}, 0
    for language, code in re.findall(r"```(python|sh)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(code, names)
            ran += 1
        for command in re.findall(r"^sdls (?!app)(.*)", code, re.MULTILINE):
            assert main(shlex.split(command, comments=True)) == int("exit status 1" in command), command
            ran += 1
    return ran


def run_notebook(path):
    """Its code cells, with their outputs."""
    notebook = nbformat.read(path, 4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": ROOT}}).execute()
    return [cell for cell in notebook.cells if cell.cell_type == "code"]
