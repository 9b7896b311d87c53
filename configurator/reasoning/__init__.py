"""Explanations, fixes, propagation, lint and sampling."""
