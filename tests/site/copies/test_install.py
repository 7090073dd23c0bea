"""Install the package as a stranger would: into new environments, from outside."""

import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.install

ROOT = Path(__file__).parents[3]
# What repo2docker 2026.4 starts from.
BINDERS_JUPYTER = (
    "notebook==7.4.7",
    "jupyterlab==4.4.9",
    "jupyter_server==2.17.0",
    "ipywidgets==8.1.7",
)
NOT_IN_A_CLONE = shutil.ignore_patterns(".*", "_build", "node_modules", "__pycache__")
ENGINES = """
import btrw_helpers
from btrw_helpers import Walker, kolmogorov, simulation, transforms
from btrw_helpers.explorer import explorer
assert "site-packages" in btrw_helpers.__file__
assert abs(kolmogorov.moments(Walker(0), 100).x2[0] - 100) < 1e-9
assert abs(transforms.moments(Walker(0), 100).x2[0] - 100) < 1e-5
assert simulation.sample(Walker(0), 1, 3, rng=0).y.tolist() == [[1], [1], [1]]
"""


def run(*command, cwd, succeeds=True):
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    output = result.stdout + result.stderr
    assert (result.returncode == 0) == succeeds, output[-4000:]
    return output


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from the source archive, which is thereby checked too."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, cwd=folder)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_the_book_and_no_solutions(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        notebooks = [archive.read(name) for name in names if name.endswith(".ipynb")]
    assert "btrw_helpers/py.typed" in names
    assert len(notebooks) >= len(list(ROOT.glob("book/*.ipynb"))) > 0
    for notebook in notebooks:
        assert b"BEGIN SOLUTION" not in notebook and b"BEGIN HIDDEN" not in notebook


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_install_copy_build_and_open(route, wheel, tmp_path, jupyterlab, slide_in_lab):
    address = wheel.as_uri() if route == "wheel" else f"git+{ROOT.as_uri()}"
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    scripts = tmp_path / "env/bin"
    python, btrw = scripts / "python", scripts / "btrw"
    # The wheel meets the pinned versions; the git address, the newest in our ranges.
    pins = (ROOT / "requirements.txt").read_text().replace("-e .", "")
    (tmp_path / "pins.txt").write_text(pins if route == "wheel" else "")
    install = (python, "-m", "pip", "install", "--constraint", "pins.txt")

    run(*install, address, cwd=tmp_path)
    run(python, "-c", ENGINES, cwd=tmp_path)
    assert "copy" in run(btrw, "--help", cwd=tmp_path)
    assert wheel.name.split("-")[1] in run(btrw, "--version", cwd=tmp_path)
    assert "[book]" in run(btrw, "copy", "early", cwd=tmp_path)
    grade = (btrw, "grade", "01-model", "early", "--out", "out", "--source", ROOT)
    assert "[classroom]" in run(*grade, cwd=tmp_path, succeeds=False)

    # After a name and an @, an older pip insists on a host.
    address = address.replace("git+file:///", "git+file://localhost/")
    run(*install, f"btrw-helpers[book] @ {address}", cwd=tmp_path)
    assert "[book]" not in run(btrw, "copy", "my book", cwd=tmp_path)
    run(scripts / "jupyter-book", "build", "my book", cwd=tmp_path)
    built = tmp_path / "my book/_build/html"
    for chapter in ROOT.glob("book/*.ipynb"):
        assert "data-frames" in (built / f"book/{chapter.stem}.html").read_text()
    assert (built / "notebooks/assignment-01-model.ipynb").exists()
    assert (built / wheel.name).exists()
    with jupyterlab(python, tmp_path / "my book") as notebook:
        slide_in_lab(notebook("book/01-model.ipynb")).close()
    shutil.rmtree(tmp_path / "env")  # pytest would keep this gigabyte for three runs


def test_binder_keeps_its_own_jupyter_and_runs_a_chapter(
    tmp_path, jupyterlab, slide_in_lab
):
    shutil.copytree(ROOT, tmp_path / "home", ignore=NOT_IN_A_CLONE)
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    python = tmp_path / "env/bin/python"

    def pip(*arguments):
        return run(python, "-m", "pip", *arguments, cwd=tmp_path / "home")

    def versions():
        return set(re.findall(r"^[\w.-]+==\S+$", pip("freeze"), re.M))

    pip("install", *BINDERS_JUPYTER)
    before = versions()
    pip("install", "-r", "binder/requirements.txt")
    after = versions()
    pip("check")
    assert set(BINDERS_JUPYTER) <= before <= after
    added = {line.partition("==")[0].lower() for line in after - before}
    assert "numba" in added
    assert not added & {"sphinx", "pytest", "twisted", "jupyter-book", "nbgrader"}
    with jupyterlab(python, tmp_path / "home") as notebook:
        page = slide_in_lab(notebook("book/01-model.ipynb"))
        expect(page.locator(".btrw-sim canvas").first).to_be_visible()
        page.close()
    shutil.rmtree(tmp_path / "env")
