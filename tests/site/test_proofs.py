"""Where a proof begins and ends, and the link to it from its result."""

import io

import pytest
from bs4 import BeautifulSoup
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

from btrw_site.text import boxes, proofs, targets

BOX = '<blockquote class="result">\n\n**Result {}. So.**\n\nIt is.\n\n</blockquote>\n\n'


@pytest.fixture
def build(tmp_path):
    """The page that this Markdown makes as chapter 11, and the build's warnings."""

    def run(text):
        page, warnings = "book/11-proofs", io.StringIO()
        (tmp_path / "book").mkdir()
        (tmp_path / f"{page}.md").write_text(f"# Proofs\n\n{text}", "utf-8")
        (tmp_path / "_toc.yml").write_text(f"root: {page}")
        settings = {"extensions": ["myst_parser"], "root_doc": page}
        out = tmp_path / "out"
        with docutils_namespace():
            app = Sphinx(tmp_path, None, out, out, "html", settings, None, warnings)
            app.add_config_value("external_toc_path", "_toc.yml", "env")
            for read in (boxes.nest, targets.mark, proofs.mark):
                app.connect("doctree-read", read)
            app.build()
        html = (out / f"{page}.html").read_text("utf-8")
        return BeautifulSoup(html, "html.parser"), warnings.getvalue()

    return run


def test_a_proof_is_enclosed_and_its_result_leads_to_it(build):
    page, warnings = build(
        BOX.format("11.1 (exact; proved in chapter 11)")
        + BOX.format("11.2 (exact)")
        + "Why?\n\n**Proof.** First.\n\n- Second.\n\nThird. ∎\n\nBetween.\n\n"
        + "**Proof of Results 11.1 and 4.1.** Short.\n\n∎\n\nAfter."
    )
    assert warnings == ""
    first, second = page.select(".btrw-proof")
    assert first.text.split() == ["Proof.", "First.", "Second.", "Third."]
    assert first["id"] == "proof-11-2"
    assert second["id"] == "proof-11-1" and second.select("#proof-4-1")
    assert [len(proof.select(".btrw-qed")) for proof in (first, second)] == [1, 1]
    title = page.select_one("#result-11-1 .admonition-title")
    assert title.text == "Result 11.1 (exact; proved in chapter 11). So."
    assert title.select_one('[href="#proof-11-1"]').text == "proved in chapter 11"
    assert not title.select("a a")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("**Proof.** One.\n\n## Next\n\nTwo.", "end this proof"),
        ("**Proof.** One.\n\n**Proof.** Two. ∎", "end this proof"),
        ("No proof began. ∎", "ends no proof"),
        (BOX.format("11.1 (exact; proved in chapter 11)"), "proof-11-1"),
    ],
)
def test_a_broken_or_missing_proof_is_reported(build, text, warning):
    assert warning in build(text)[1]
