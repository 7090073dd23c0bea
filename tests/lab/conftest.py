"""Bare pages that hold the laboratory's code and nothing else, so need no build."""

import json

import pytest

from btrw_helpers import lab
from btrw_helpers.lab import _sources

# Makes the script's names, and a way to finish a long task, available to a test.
EXPOSE = """
Object.assign(window, { Coin, Experiment, Walker, fieldsOf, hazardOf, lazyJourney,
  linkOf, meanRecord, mount, paperRule, pathOf, pythonOf, readFormula, readRule,
  settingsOf });
window.finish = (task) => {
  for (;;) { const step = task.next(); if (step.done) return step.value; }
};
"""


@pytest.fixture(scope="module")
def core(tab):
    """Evaluate some JavaScript where the core's names are known."""
    tab.add_script_tag(content=_sources.script(EXPOSE))
    return tab.evaluate


@pytest.fixture(scope="session")
def options():
    """What Python gives each piece."""
    given = {}

    def note(piece, options, still, caption, alt):
        given[piece] = {**options, "alt": alt}

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lab, "_present", note)
        for name in lab.__all__:
            getattr(lab, name)()
    return given


@pytest.fixture(scope="module")
def tab(browser):
    """One tab serves a whole file of tests, since a new one costs a second."""
    permissions = ["clipboard-read", "clipboard-write"]
    page = browser.new_page(offline=True, has_touch=True, permissions=permissions)
    page.set_default_timeout(120_000)
    page.faults = []
    page.on("pageerror", lambda error: page.faults.append(error))
    return page


@pytest.fixture
def open_file(tab, tmp_path):
    """Open some HTML from a file: address. No script on it may fail."""

    def go(body, link="", width=800, reduced_motion="no-preference"):
        path = tmp_path / "page.html"
        path.write_text(f"<!doctype html><meta charset=utf-8><body>{body}", "utf-8")
        tab.set_viewport_size({"width": width, "height": 800})
        tab.emulate_media(reduced_motion=reduced_motion)
        tab.goto(path.as_uri() + (link and f"#{link}"))
        return tab

    tab.faults.clear()
    yield go
    assert tab.faults == []


@pytest.fixture
def open_piece(open_file, options):
    """Open a piece at the top of a long page. Its fresh seeds are always the same."""

    def go(piece, link="", **settings):
        given = json.dumps({**options[piece], "address": True})
        script = _sources.script(
            f"let n = 0; Math.random = () => ++n / 1000;"
            f"const host = document.querySelector('main');"
            f"window.unmount = mount(host, '{piece}', {given});"
        )
        body = (
            f"<style>{_sources.style()}</style><main></main>"
            f"<div style='height: 3000px'></div><script>{script}</script>"
        )
        return open_file(body, link, **settings)

    return go
