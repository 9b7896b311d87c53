"""What the interface knows and remembers, in plain classes. Nothing here imports Textual."""
