"""Options and menus, the evaluator, the CNF encoder, and .config in and out."""
