"""Proving defects in a model. `linter.Linter` is the way in."""
