"""Stage 3: run a student's cells in one process, and the tests in another.

``runner`` is the way in. In the grader, ``marking`` decides what runs when, ``script``
which names are the student's, and ``session`` watches the two processes. In them,
``student`` and ``tester`` each drive a ``shell``, and exchange ``plain`` data and a
call's ``effects``. The tests hold ``stand_ins``, send ``queries``, and are watched for
``patches``.
"""
