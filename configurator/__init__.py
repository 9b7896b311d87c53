"""A SAT-backed Kconfig configurator."""

__version__ = "0.1.0"
