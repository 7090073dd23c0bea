"""What a student revises from: the formula sheet, and the list of her progress."""
