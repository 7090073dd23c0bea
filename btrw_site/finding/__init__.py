"""Finding one's way: search, and the previews of links."""
