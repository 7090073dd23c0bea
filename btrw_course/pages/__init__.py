"""The HTML pages: feedback, marking and the summary. ``frame`` has what they share."""
