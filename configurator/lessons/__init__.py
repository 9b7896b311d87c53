"""The course that `configurator learn` teaches: its lessons as data, and what runs them."""
