"""Each of the book's cells runs in the page, and prints what it did in the build."""

import re
from pathlib import Path

import nbformat

from btrw_site.cells import needs

ROOT = Path(__file__).parents[3]


def test_a_cell_prints_what_it_printed_and_a_solution_passes(chapter, visit, cells_of):
    page = visit(chapter)
    source = nbformat.read(ROOT / f"{chapter}.ipynb", 4).cells
    code = {cell.id: cell.source for cell in source if cell.cell_type == "code"}
    visible = [
        cell.id
        for cell in source
        if cell.id in code and set(cell.metadata.get("tags", [])) <= {"task"}
    ]
    cells = cells_of(page)
    assert len(cells) + page.locator(".btrw-cell-note").count() == len(visible)

    # These two come from a host that the tests cannot reach.
    far = {"matplotlib", "scipy"}
    here = [cell for cell in cells if not needs.libraries(code, cell.id) & far]
    assert len(here) >= 6
    for cell in here:
        built = "".join(cell.books_output.locator("pre").all_text_contents())
        state, printed = cell.run()
        assert (state, printed.strip()) == ("done", built.strip()), cell.id

    tasks = cells_of(page, ".btrw-cell.tag_task")
    assert len(tasks) == 2
    for task, box in zip(tasks, page.locator(".btrw-task").all(), strict=True):
        passed = f"btrwMemory.isRight('{box.get_attribute('id')}')"
        assert not page.evaluate(passed)
        fold = source[[cell.id for cell in source].index(task.id) + 1]
        solution = re.search(r"```python\n(.*?)```", fold.source, re.S)[1]
        state, printed = task.run(solution + code[task.id].splitlines()[-1])
        assert (state, printed[:6]) == ("done", "Right."), task.id
        assert page.evaluate(passed)
    assert page.faults == []
