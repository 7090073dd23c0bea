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
