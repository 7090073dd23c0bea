"""What serves ``tracks``: a file's rows become fixes, and the steps are shifted.

``table`` finds the headings and takes the columns that ``columns`` chooses. ``values``
and ``dates`` read their text, and ``fixes`` sorts the rows into tracks.
"""
