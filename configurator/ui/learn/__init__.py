"""The course and the playground of `configurator learn`."""
