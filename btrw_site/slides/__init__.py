"""A deck for each chapter, from book/slides and the chapter's finished page."""
