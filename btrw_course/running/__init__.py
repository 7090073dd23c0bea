"""Run a student's cells in one process, and the tests in another.

Start at ``runner``. In the grader's own process, ``marking`` decides what runs when,
``script`` works out which names are the student's, ``session`` and ``process`` watch
the two processes, and ``report`` turns what happened into marks and notes.

The other modules run inside those two. ``student`` and ``tester`` are each a ``shell``.
A test calls the student's functions through ``stand_ins``. Results come back as
``plain`` data, with the call's side ``effects``. ``patches`` notices a test that cannot
work from another process.
"""
