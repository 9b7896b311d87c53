"""Holding the evaluator and the CNF against `conf`."""
