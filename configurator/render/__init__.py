"""Answers as Rich text and as JSON, for both front ends."""
