"""Cells that a reader edits and runs in the page.

When the book is built, `page` gives the cells their buttons, `needs` says which of them
can run without a notebook, and `runtime` fetches Pyodide and the editor.

In the browser, static/btrw-cells.js works the buttons. It loads web/editor.js and
web/python.js when they are first wanted. The latter starts web/worker.js, where Pyodide
calls `runner`, with `plan` and `figures`.
"""
