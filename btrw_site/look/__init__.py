"""The site's style and logo."""
