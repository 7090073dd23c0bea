"""Settings for every test, nbval included. A reader has only pytest and nbval."""

import os

import pytest

# A progress bar appears only on a slow machine, and would then change a cell's output.
os.environ["BTRW_PROGRESS"] = "0"

# A handout is meant to fail until a student has filled it in.
collect_ignore = ["book/handouts"]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skip is a failure: {report.longrepr}"
    return report
