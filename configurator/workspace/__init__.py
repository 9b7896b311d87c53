"""Finding a tree, its environment and its .config; the cache; saving."""
