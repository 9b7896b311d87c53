"""A person's work in progress: edits, undo, decisions, search and recovery. It needs no Textual."""
