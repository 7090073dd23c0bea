"""Tables as people save them, and the platform's grade sheet."""
