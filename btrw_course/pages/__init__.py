"""What the marker and the student see."""
