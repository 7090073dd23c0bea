"""How a piece gets to its reader: through Sphinx, and through a notebook."""

import base64
import io
import json
import re
import sys
from html import unescape
from urllib.parse import urlsplit

import nbformat
import pytest
from PIL import Image
from playwright.sync_api import expect
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

from btrw_helpers import lab
from btrw_helpers.explorer import _frames
from btrw_helpers.lab import _display

LINK = "rule=1%2F%281%20%2B%20y%29%20if%20y%20%25%2010%20%3D%3D%200%20else%201&t=99"


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.delenv(_frames.MEDIUM_VARIABLE, raising=False)
    monkeypatch.setattr(_display, "display", lambda item, **_: outputs.append(item))
    return outputs


@pytest.mark.parametrize("piece", lab.__all__)
def test_in_a_kernel_a_piece_is_a_widget_with_a_still(shown, piece):
    getattr(lab, piece)()
    widget, caption = shown
    data, _ = widget._repr_mimebundle_()
    assert data["text/plain"] == "Simulation: run this cell to use it."
    assert "application/vnd.jupyter.widget-view+json" in data
    still = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
    assert len(still.getcolors(10**6)) > 100
    assert widget.piece == piece and len(caption["text/markdown"]) > 20
    json.dumps(widget.options, allow_nan=False)


def test_a_build_gets_the_still_and_a_place_for_it(shown, monkeypatch):
    monkeypatch.setenv(_frames.MEDIUM_VARIABLE, "site")
    lab.walker(caption="Mine.", alt='A "path" & its {still}')
    picture = shown[0][_frames.MIME_TYPE]
    assert (picture["piece"], picture["caption"]) == ("walker", "Mine.")
    assert picture["body"].count("{still}") == len(picture["frames"]) == 1
    options = json.loads(unescape(re.search('options="(.*?)"', picture["body"])[1]))
    assert options["alt"] == picture["alt"] == 'A "path" & its {still}'
    with pytest.raises(TypeError, match="caption must be a string"):
        lab.walker(caption=3)


def build(source, builder):
    """The output's folder, and the lines of warning."""
    out, log = source / builder, io.StringIO()
    with docutils_namespace():
        Sphinx(source, source, out, out / ".trees", builder, None, None, log).build()
    return out, log.getvalue().splitlines()


def test_sphinx_keeps_links_whole_and_loads_only_what_a_page_needs(tmp_path):
    fold = '<details data-answer="{}">\n<summary>Answer</summary>\n\nSo.\n\n</details>'
    contents = "```{toctree}\n:glob:\nbook/*\n```"
    pages = {
        "index": f"[A *rule*](book/laboratory.md#{LINK})\n\n{contents}",
        "book/laboratory": f'Here: <div {_display.ATTRIBUTE}="walker"></div>',
        "book/good": fold.format("1/3"),
        "book/bad": fold.format("a third"),
    }
    (tmp_path / "book").mkdir()
    for name, text in pages.items():
        (tmp_path / f"{name}.md").write_text(f"# Title\n\n{text}\n")
    (tmp_path / "conf.py").write_text(
        "from btrw_site.text import boxes\n"
        "from btrw_site.live import pieces as live, questions\n"
        "extensions, html_theme = ['myst_parser'], 'basic'\n"
        "def setup(app):\n"
        "    for part in (boxes, live, questions): part.setup(app)\n"
    )
    out, (warning,) = build(tmp_path, "html")
    assert "bad.md" in warning and "'a third'" in warning
    html = {name: (out / f"{name}.html").read_text("utf-8") for name in pages}
    address = urlsplit(
        unescape(re.search(r'href="([^"]*rule=[^"]*)"', html["index"])[1])
    )
    assert (address.path, address.fragment) == ("book/laboratory.html", LINK)
    assert [name for name in pages if "btrw-lab.js" in html[name]] == [
        "book/laboratory"
    ]
    asking = [name for name in pages if "btrw-questions.js" in html[name]]
    assert asking == ["book/good", "book/bad"]
    out, warnings = build(tmp_path, "latex")
    assert not any("index.md" in line for line in warnings)
    assert "rule=" not in next(out.glob("*.tex")).read_text("utf-8")


@pytest.mark.parametrize(("width", "height"), [(1280, 800), (375, 667)])
def test_the_front_pages_picture_and_slider_are_on_the_first_screen(
    site, new_page, width, height
):
    page = new_page(reduced_motion="reduce")
    page.set_viewport_size({"width": width, "height": height})
    page.goto(f"{site}/book/index.html")
    for part in ("canvas", "input"):
        expect(page.locator(f".btrw-piece {part}")).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".btrw-piece img")).to_be_hidden()


def test_a_link_on_the_site_runs_its_experiment(visit):
    page = visit("book/laboratory", reduced_motion="reduce")
    for _ in range(2):  # The second time, the address is already the link's.
        page.get_by_role("link", name="a fair coin").click()
        expect(page.get_by_label("rule p(y)")).to_have_value("0.5")
        expect(page.get_by_label("rule p(y)")).to_be_in_viewport()
        page.locator(".btrw-lab[data-state=done]").wait_for()
    page.reload()
    page.locator(".btrw-lab[data-state=done]").wait_for()
    assert page.faults == []


def test_with_scripts_off_the_still_shows(site, new_page):
    page = new_page(java_script_enabled=False)
    page.goto(f"{site}/book/laboratory.html")
    expect(page.locator(".btrw-piece img")).to_be_visible()


def test_the_laboratory_runs_in_jupyterlab(jupyterlab, run_in_lab, tmp_path):
    cell = nbformat.v4.new_code_cell("from btrw_helpers import lab; lab.laboratory()")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=[cell], metadata=kernel)
    nbformat.write(notebook, tmp_path / "lab.ipynb")
    with jupyterlab(sys.executable, tmp_path) as address:
        page = run_in_lab(address("lab.ipynb"))
        rule = page.get_by_label("rule p(y)")
        rule.clear()
        # To JupyterLab, most of these keys are commands.
        rule.press_sequentially("max(y < 12, 0)")
        rule.press("Enter")
        page.locator(".btrw-lab[data-state=done]").wait_for()
        expect(page.locator(".btrw-sim-status")).to_contain_text("⟨y⟩ = 12.000")
        assert "rule=" not in page.url
