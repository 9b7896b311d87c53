"""What a configuration compiles: Kbuild's makefiles, read for all configurations at once."""
