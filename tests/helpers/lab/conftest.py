"""The laboratory's code and nothing else, under Node or on a bare page. No build."""

import json
import shutil
import subprocess

import pytest

from btrw_helpers import lab
from btrw_helpers.lab import _sources

# Makes the script's names, and a way to finish a long task, available to a test.
EXPOSE = """
Object.assign(globalThis, { Coin, Experiment, Walker, chanceText, fieldsOf, fileNameOf,
  hazardOf, lazyJourney, linkOf, meanRecord, paperRule, pathOf, percentText, pythonOf,
  readFormula, readRule, settingsOf });
globalThis.finish = (task) => {
  for (;;) { const step = task.next(); if (step.done) return step.value; }
};
"""
# Answers each line as Playwright's `evaluate` would. Python's JSON has a word for NaN.
SERVE = """
globalThis.window = globalThis;
require("readline").createInterface(process.stdin).on("line", (line) => {
  const [script, given] = JSON.parse(line);
  let reply;
  try {
    const found = (0, eval)(script);
    reply = { value: typeof found === "function" ? found(given) : found };
  } catch (error) {
    reply = { error: error.stack };
  }
  const text = JSON.stringify(reply, (_, value) => Number.isNaN(value) ? "\\0" : value);
  console.log(text.replaceAll('"\\\\u0000"', "NaN"));
});
"""


@pytest.fixture(scope="module")
def core(request, tmp_path_factory):
    """Evaluate some JavaScript where the core's names are known."""
    if not (node := shutil.which("node")):
        tab = request.getfixturevalue("tab")
        tab.add_script_tag(content=_sources.script(EXPOSE))
        yield tab.evaluate
        return
    path = tmp_path_factory.mktemp("node") / "core.cjs"
    path.write_text(_sources.script(EXPOSE) + SERVE, "utf-8")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen([node, path], **pipes) as process:

        def evaluate(script, given=None):
            print(json.dumps([script, given]), file=process.stdin, flush=True)
            reply = json.loads(process.stdout.readline())
            assert "error" not in reply, reply["error"]
            return reply.get("value")

        yield evaluate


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
