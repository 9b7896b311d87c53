"""What to change to reach some goals, or why nothing will."""
