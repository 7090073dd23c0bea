"""What serves ``tracks``: a file's rows become fixes, and the fixes are shifted.

``table`` finds the headings and takes the columns that ``columns`` chooses. ``values``
and ``dates`` read their text, and ``fixes`` sorts the rows into tracks. On the way,
``names`` and ``units`` stop what would be misread. For the record test, ``shifts``
counts the decisions in copies of the tracks, and ``ranks`` makes a p-value of them.
"""
