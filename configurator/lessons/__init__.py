"""The course: lesson models and text."""
