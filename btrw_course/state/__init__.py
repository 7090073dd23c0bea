"""What a grade folder remembers from one run to the next.

``values`` and ``settings`` define it, as frozen values. ``store`` alone reads and
writes it, and ``older`` converts what earlier releases stored. ``enrolling`` and
``attempts`` add an export to it. ``answers`` recognises an answer that a marker saw.
"""
