"""Statements to a model."""
