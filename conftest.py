"""Settings for every test, nbval included. A reader has only pytest and nbval."""

import os

import pytest

# A handout is meant to fail until a student has filled it in.
collect_ignore = ["book/handouts"]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skip is a failure: {report.longrepr}"
    return report
