"""What comes from Pyodide's own distribution, with a server on loopback as that host.

The real wheels of Matplotlib and SciPy cannot be had from a registry. So the host has
a wheel that only bears SciPy's name, which shows the loading and nothing more.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from btrw_site.cells import runtime

pytestmark = pytest.mark.slow
CONFIG = """\
title: Small
execute: {{execute_notebooks: cache}}
sphinx:
  extra_extensions: [sphinx-mathjax-offline, btrw_site]
  config: {{btrw_pyodide_url: "{address}"}}
"""


class Handler(SimpleHTTPRequestHandler):
    def end_headers(self):
        self.send_header("Access-Control-Allow-Origin", "*")  # as the real host does
        super().end_headers()

    def log_message(self, *args):
        pass


@pytest.fixture
def serve():
    servers = []

    def start(folder):
        folder.mkdir(exist_ok=True)
        handler = partial(Handler, directory=folder)
        servers.append(server := ThreadingHTTPServer(("127.0.0.1", 0), handler))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        return f"http://127.0.0.1:{server.server_port}"

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


def build(root, distribution, **environment):
    """Build a book of one chapter. Gives what the build said."""
    (root / "book").mkdir(parents=True)
    (root / "_config.yml").write_text(CONFIG.format(address=distribution))
    (root / "_toc.yml").write_text(
        "format: jb-book\nroot: book/home\nchapters: [{file: book/20-small}]"
    )
    (root / "book/home.md").write_text("# Home")
    cells = [
        new_markdown_cell("# Small"),
        new_code_cell("import numpy as np\nprint(np.arange(3))"),
        new_code_cell("import matplotlib.pyplot as plt\nplt.plot([1])\nplt.show()"),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, root / "book/20-small.ipynb")
    main = "from jupyter_book.cli.main import main; main()"
    done = subprocess.run(
        [sys.executable, "-c", main, "build", "-W", root],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_library_is_fetched_when_a_cell_imports_it(tmp_path, serve, pages, cells_of):
    host, site = tmp_path / "host", tmp_path / "book/_build/html"
    address = serve(host)
    assert "not beside the site" not in build(tmp_path / "book", address)
    lock_file = next(site.rglob("pyodide-lock.json"))
    lock = json.loads(lock_file.read_text())
    wheel = host / lock["packages"]["scipy"]["file_name"]
    with zipfile.ZipFile(wheel, "w") as archive:
        archive.writestr("scipy/__init__.py", "where = 'the other host'")
        archive.writestr("scipy-1.dist-info/METADATA", "Name: scipy\nVersion: 1")
    lock["packages"]["scipy"]["sha256"] = hashlib.sha256(wheel.read_bytes()).hexdigest()
    lock_file.write_text(json.dumps(lock))

    page = pages.visit(serve(site), "book/20-small")
    plain, drawing = cells_of(page)
    code = "print('once')\nimport scipy\nprint(scipy.where)"
    assert plain.run(code) == ("done", "once\nthe other host\n")
    assert "No module named 'nothing'" in plain.run("import nothing")[1]

    assert drawing.run() == ("error", "")
    assert drawing.status.inner_text().startswith(
        f"Could not fetch matplotlib from {address.removeprefix('http://')}."
    )
    expect(drawing.books_output.locator("img")).to_be_visible()
    assert plain.run("1 + 1") == ("done", "2\n")


def test_with_no_npm_the_page_uses_the_distribution(tmp_path, serve, pages, cells_of):
    host, fetched = tmp_path / "host", runtime.fetch()
    address = serve(host)
    said = build(
        tmp_path / "book", address, PATH="", XDG_CACHE_HOME=str(tmp_path / "cache")
    )
    assert [line for line in said.splitlines() if "beside the site" in line] == [
        "Python is not beside the site (npm is not installed), "
        f"so Run will fetch it from {address}"
    ]
    page = pages.visit(serve(tmp_path / "book/_build/html"), "book/20-small")
    cell = cells_of(page)[0]
    assert cell.run() == ("error", "")
    expect(cell.status).to_contain_text("Could not fetch Python")

    shutil.copytree(fetched / runtime.folder_of("pyodide"), host, dirs_exist_ok=True)
    numpy = next(fetched.glob("numpy-*.whl"))
    shutil.copy(numpy, host)
    lock = json.loads((host / "pyodide-lock.json").read_text())
    digest = hashlib.sha256(numpy.read_bytes()).hexdigest()
    lock["packages"]["numpy"] |= {"file_name": numpy.name, "sha256": digest}
    (host / "pyodide-lock.json").write_text(json.dumps(lock))
    assert cell.run() == ("done", "[0 1 2]\n")
