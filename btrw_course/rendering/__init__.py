"""Markdown with formulas, for decks, notes, problems, exams and feedback.

``markdown.html`` makes the HTML, and leaves each formula as TeX for the page's MathJax.
For a page that has no script, ``drawing.drawn`` runs the same MathJax here and now.
"""
