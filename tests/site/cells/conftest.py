"""A cell of a built page, as a reader works it."""

import re

import pytest
from playwright.sync_api import expect

# Playwright's own way to insert text leaves a blank line in Firefox.
PASTE = """(editor, text) => {
    const event = new Event("paste", {bubbles: true, cancelable: true});
    event.clipboardData = {getData: () => text};
    editor.dispatchEvent(event);
}"""


class Cell:
    def __init__(self, page, element):
        self.page, self.element = page, element
        self.id = element.get_attribute("id").removeprefix("cell-")
        self.status = element.get_by_role("status")
        self.output = element.locator(".btrw-cell-output")
        self.books_output = element.locator(".cell_output")
        self.editor = element.get_by_role("textbox")

    def button(self, name):
        return self.element.get_by_role("button", name=name, exact=True)

    def write(self, code):
        """Paste this over the cell's code."""
        if self.button("Edit").count():
            self.button("Edit").click()
        self.editor.press("Control+a")
        self.editor.evaluate(PASTE, code)
        self.page.wait_for_function(
            "([id, code]) => btrwMemory.edit(id) === code", arg=[self.id, code]
        )

    def start(self, code=None):
        if code is not None:
            self.write(code)
        self.button("Run").click()

    def wait(self):
        """The state in which the run ends."""
        expect(self.element).to_have_attribute("data-state", re.compile("done|error"))
        return self.element.get_attribute("data-state")

    def run(self, code=None):
        """Gives the state in which the run ends, and what was printed."""
        self.start(code)
        return self.wait(), self.output.text_content()


@pytest.fixture(scope="session")
def cells_of():
    def find(page, selector=".btrw-cell"):
        return [Cell(page, element) for element in page.locator(selector).all()]

    return find
