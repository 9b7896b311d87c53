"""A model to clauses."""
