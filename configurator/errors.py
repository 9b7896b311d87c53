"""The errors that a person is meant to read."""


class ConfiguratorError(Exception):
    """Bad input or a hostile environment. The message names the cause; no traceback is due."""
