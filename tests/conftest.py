"""The built site on loopback, a real browser, and a real JupyterLab.

The browser is Chromium, or with BTRW_BROWSER=firefox the Firefox that is installed.
"""

import contextlib
import json
import os
import secrets
import shutil
import socket
import subprocess
import sysconfig
import threading
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import ClassVar
from unittest import mock

import pytest
from hypothesis import settings
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[1]
# Ample for a busy machine. With BTRW_PATIENCE=20, a failing test gives up much sooner.
PATIENCE_MS = 1000 * int(os.environ.get("BTRW_PATIENCE", 240))
# No host but loopback can be found. To refuse requests one by one, in Playwright, would
# turn off the cache that a reader's browser has.
SWITCHES = [
    "--disable-gpu",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
FIREFOX_PREFERENCES = {"network.dns.disabled": True, "network.proxy.type": 0}
ENGINE = os.environ.get("BTRW_BROWSER", "chromium")
# The maths is typeset, the fonts and pictures are in, and nothing is still fading.
SETTLED = """async () => {
    await window.MathJax?.startup?.promise;
    document.body.getBoundingClientRect();
    await document.fonts.ready;
    await Promise.allSettled([...document.images].map(image => image.decode()));
    await Promise.allSettled(document.getAnimations().map(fade => fade.finished));
}"""

expect.set_options(timeout=PATIENCE_MS / 2)
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None
)
settings.load_profile("seeded")

# nbgrader looks for alembic on the path, and the environment may not be active.
os.environ["PATH"] = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]


def pytest_configure(config):
    if ENGINE not in ("chromium", "firefox"):
        raise pytest.UsageError(
            f"BTRW_BROWSER must be chromium or firefox, not {ENGINE}"
        )
    config.addinivalue_line("markers", "chromium: needs what only Chromium can emulate")
    config.addinivalue_line("markers", "firefox: runs only with BTRW_BROWSER=firefox")


def pytest_collection_modifyitems(items):
    other = "firefox" if ENGINE == "chromium" else "chromium"
    items[:] = [item for item in items if not item.get_closest_marker(other)]
    for item in items:
        if {"site", "launch"} & set(getattr(item, "fixturenames", ())):
            item.add_marker("browser")


@pytest.fixture(autouse=True)
def own_environment():
    """A variable that one test's code sets must not reach the kernels of the next."""
    with mock.patch.dict(os.environ):
        yield


class QuietHandler(SimpleHTTPRequestHandler):
    # As on GitHub Pages. A browser shows this type as text, unless told to save it.
    extensions_map: ClassVar = {".ipynb": "application/x-ipynb+json"}

    def end_headers(self):
        self.send_header("Cache-Control", "max-age=600")  # This too.
        super().end_headers()

    def handle(self):
        with contextlib.suppress(ConnectionError):  # The page has been closed.
            super().handle()

    def log_message(self, *args):
        pass


@pytest.fixture(scope="module")
def site():
    """The site's address. It is served under a sub-path, as on GitHub Pages."""
    if not (ROOT / "_build/html/index.html").exists():
        pytest.skip("the site is not built: run `make book`")
    handler = partial(QuietHandler, directory=ROOT / "_build")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/html"
        server.shutdown()


@pytest.fixture(scope="module")
def launch():
    """Start "chromium" or "firefox". Both stop when the file's tests are over."""

    def start(engine):
        if engine == "firefox":
            if not (path := shutil.which("firefox-esr") or shutil.which("firefox")):
                pytest.skip("no Firefox: install it")
            # This channel drives an ordinary Firefox, through WebDriver BiDi.
            return playwright.firefox.launch(
                channel="moz-firefox",
                executable_path=path,
                firefox_user_prefs=FIREFOX_PREFERENCES,
            )
        names = [os.environ.get("BTRW_CHROMIUM", ""), "chromium-headless-shell"]
        names += ["chromium", "google-chrome", "chromium-browser"]
        names += [playwright.chromium.executable_path]
        path = next(filter(None, map(shutil.which, names)), None)
        if path is None:
            pytest.skip(
                "no browser: run `.venv/bin/playwright install chromium`, "
                "install Chromium, or set BTRW_CHROMIUM to its path"
            )
        return playwright.chromium.launch(executable_path=path, args=SWITCHES)

    with sync_playwright() as playwright:
        yield start


@pytest.fixture(scope="module")
def browser(launch):
    return launch(ENGINE)


class Pages(contextlib.ExitStack):
    """Opens pages whose `faults` list what went wrong. Nothing can leave loopback."""

    def __init__(self, browser):
        super().__init__()
        self.browser = browser

    def new(self, width=1280, **options):
        options.setdefault("viewport", {"width": width, "height": 800})
        context = self.enter_context(self.browser.new_context(**options))
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        faults = page.faults = []
        page.on("requestfailed", lambda r: faults.append(f"failed: {r.url}"))
        page.on("response", lambda r: r.status < 400 or faults.append(f"404: {r.url}"))
        page.on("pageerror", lambda error: faults.append(f"script: {error}"))
        page.on("console", lambda m: m.type != "error" or faults.append(m.text))
        page.settle = lambda: page.evaluate(SETTLED)
        return page

    def visit(self, site, name, **options):
        """Open a page of the book, and wait until it has settled."""
        page = self.new(**options)
        page.goto(f"{site}/{name}" + ".html" * (".html" not in name))
        page.settle()
        return page


@pytest.fixture
def pages(browser):
    with Pages(browser) as opener:
        yield opener


@pytest.fixture(scope="module")
def shared_pages(browser):
    """For a fixture whose page serves several tests. It must close what it opens."""
    return partial(Pages, browser)


@pytest.fixture
def new_page(pages):
    return pages.new


@pytest.fixture
def visit(site, pages):
    return partial(pages.visit, site)


@pytest.fixture(scope="module")
def tab(browser):
    """One tab serves a whole file of tests, since a new one costs a second."""
    permissions = ["clipboard-read", "clipboard-write"]
    page = browser.new_page(offline=True, has_touch=True, permissions=permissions)
    page.set_default_timeout(PATIENCE_MS)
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


@pytest.fixture(scope="session")
def jupyterlab(tmp_path_factory):
    """Serve a folder with some Python's JupyterLab; yield a notebook's address."""

    @contextlib.contextmanager
    def serve(python, folder):
        home, token = tmp_path_factory.mktemp("jupyter"), secrets.token_hex()
        saved = home / "settings/@jupyterlab/notebook-extension"
        saved.mkdir(parents=True)
        # Draw every cell, not only those in view, so that the tests can find them.
        (saved / "tracker.jupyterlab-settings").write_text('{"windowingMode":"none"}')
        places = ("CONFIG", "DATA", "RUNTIME")
        server = subprocess.Popen(
            [
                *(python, "-m", "jupyterlab", "--no-browser", "--allow-root"),
                *("--ip=127.0.0.1", f"--port={_free_port()}"),
                f"--IdentityProvider.token={token}",
                "--LabApp.expose_app_in_browser=True",
                "--LabApp.extension_manager=readonly",
                "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
                f"--LabApp.user_settings_dir={home / 'settings'}",
                f"--LabApp.workspaces_dir={home / 'workspaces'}",
            ],
            cwd=folder,
            env=os.environ | {f"JUPYTER_{place}_DIR": str(home) for place in places},
        )
        try:
            url = _address(server, home / f"jpserver-{server.pid}.json")
            yield lambda path: f"{url}lab/tree/{path}?reset&token={token}"
        finally:
            server.terminate()
            server.wait()

    return serve


def _free_port():
    """Binder's Jupyter, if given port 0, does not say which port it took."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def _address(server, announcement):
    for _ in range(PATIENCE_MS // 200):
        assert server.poll() is None, "JupyterLab stopped"
        with contextlib.suppress(FileNotFoundError, json.JSONDecodeError):
            return json.loads(announcement.read_text())["url"]
        time.sleep(0.2)
    raise TimeoutError("JupyterLab did not start")


@pytest.fixture
def run_in_lab(new_page):
    """Open a notebook in JupyterLab, and run all its cells: to the end, if `wait`."""

    def run(address, wait=True):
        page = new_page()
        page.goto(address)
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext"
            "?.session?.kernel?.status === 'idle'"
        )
        command = "jupyterapp.commands.execute('notebook:run-all-cells')"
        page.evaluate(command if wait else f"void {command}")
        return page

    return run


@pytest.fixture
def slide_in_lab(run_in_lab):
    """Run a notebook in JupyterLab, and check that a slider changes its figure."""

    def check(address):
        page = run_in_lab(address)
        expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)
        assert (
            page.locator("[data-mime-type$='jupyter.stderr']").all_inner_texts() == []
        )
        explorer = page.locator(".btrw-live").first
        before = explorer.locator("img").get_attribute("src")
        assert len(explorer.locator("img").get_attribute("title")) > 20
        explorer.locator(".noUi-handle").first.press("PageDown")
        explorer.locator(".noUi-handle").first.press("ArrowRight")
        expect(explorer.locator("img")).not_to_have_attribute("src", before)
        return page

    return check
