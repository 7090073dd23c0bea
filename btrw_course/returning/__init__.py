"""What goes back to the platform: its grade sheet, filled in, and the feedback."""
