"""Settings for every test, nbval included. A reader has only pytest and nbval."""

import os

import pytest

# A handout is meant to fail until a student has filled it in.
collect_ignore = ["book/handouts"]
BINDER_BYTES = 450e6


def pytest_collectstart(collector):
    """A chapter that was saved in JupyterLab holds a stand-in for each widget."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skip is a failure: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """In CI, on Linux, no chapter's kernel may outgrow the memory that Binder has."""
    yield
    kernel = getattr(item.parent, "kernel", None)
    if kernel and os.environ.get("CI") and os.path.exists("/proc/self/status"):
        with open(f"/proc/{kernel.km.provisioner.pid}/status") as status:
            peak = 1024 * int(status.read().partition("VmHWM:")[2].split()[0])
        assert peak < BINDER_BYTES, f"the kernel has held {peak / 1e6:.0f} MB"
