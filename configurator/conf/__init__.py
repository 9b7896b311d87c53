"""The stand-in for scripts/kconfig/conf. What it prints is an interface, so the wording is the original's."""
