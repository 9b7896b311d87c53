"""Text to statements: macros, help text, `source`, the parser and the dialects."""
