"""Valid configurations to test with: drawn at random, or chosen to cover pairs of values."""
