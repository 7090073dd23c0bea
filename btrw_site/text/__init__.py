"""The text: boxes, equations, numbers, and the links between them."""
