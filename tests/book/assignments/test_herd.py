"""The tracks of assignment 10 are those that the recipe in its source makes."""

import re
from pathlib import Path

import nbformat
import numpy as np

FOLDER = Path(__file__).parents[3] / "assignments" / "source" / "10-tracks"


def test_the_recipe_makes_the_file(tmp_path, monkeypatch):
    cells = [cell.source for cell in nbformat.read(FOLDER / "10-tracks.ipynb", 4).cells]
    names = {}
    monkeypatch.chdir(FOLDER)
    for source in cells:
        if re.search(r"^def (log_odds|simulate)\(", source, re.MULTILINE):
            exec(source, names)
    (recipe,) = re.findall(r"```python\n(.*?)```", cells[-1], re.DOTALL)
    monkeypatch.chdir(tmp_path)
    exec(recipe, names)
    assert np.array_equal(np.loadtxt("herd.csv", delimiter=","), names["HERD"])
