"""The SAT and MaxSAT solvers. Only these modules import PySAT."""
