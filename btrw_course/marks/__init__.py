"""From the tests' results and the markers' entries to each student's final mark.

``file`` reads and updates marks.csv. ``filing`` takes in what was typed there, and
``saved`` what was saved from a marking page. ``final`` adds up, with ``lateness``.
"""
