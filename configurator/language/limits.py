"""Bounds on input, each far above what real trees need. docs/files.md lists them."""

FILE_BYTES = 64 * 2**20
LINE_CHARACTERS = 100_000
STATEMENTS = 3_000_000
SOURCES = 50_000
EXPRESSION_DEPTH = 100
BLOCK_DEPTH = 200
SOURCE_DEPTH = 100
MACRO_DEPTH = 200
MACRO_CALLS_PER_LINE = 100_000
MACRO_CHARACTERS = 2**20
SHELL_SECONDS = 30.0

# Python frames that input within these limits can need.
RECURSION = 20_000
