"""The keys of the course. Those that the main interface has too mean the same here."""

from configurator.ui.actions import Action

CHANGING = (
    Action("toggle_option", "space enter", "Write the option's next value, or type one", "change", 1),
    Action("set_y", "y Y", "Write a line that says y"),
    Action("set_m", "m M", "Write a line that says m"),
    Action("set_n", "n N", "Write a line that says n"),
    Action("reset", "r delete", "Remove the option's line", "remove line", 7),
    Action("run_conf", "s", "Run conf: what it writes becomes your lines"),
    Action("undo", "u", "Undo", "undo", 6),
    Action("redo", "U ctrl+r", "Redo"),
)
SWITCH_TOOLCHAIN = Action("switch_toolchain", "x", "Switch to the other compiler", "compiler")

LOOKING = (
    Action("table", "v", "The table of valid configurations", "table", 2),
    Action("clauses", "c", "The clauses of the option", "clauses", 3),
    Action("dialects", "d", "The releases side by side", "releases", 4),
    Action("file", "f", "Your lines beside the .config that conf writes", ".config", 5),
    Action("trace", "T", "The trace, with every line that it reads"),
    Action("why", "w", "Why the option has its value, in words"),
)

PROGRAM = (
    Action("keys", "f1 ? H", "List all keys and marks", "keys"),
    Action("cycle_theme", "t", "Switch theme: dark, light, the terminal's"),
    Action("quit", "q Q ctrl+c ctrl+q", "Quit", "quit", 8),
)
BACK = Action("back", "escape", "Go back", "back", 1)

# The list of lessons
START = Action("accept", "enter space right l", "Start the lesson", "start")

# A lesson
NEXT = Action("next", "enter", "Go on, once the exercise is done", "next")
PREDICTING = (
    Action("next_choice", "right l", "Pick the next answer", "pick"),
    Action("previous_choice", "left h", "Pick the previous answer"),
    Action("answer", "enter space", "Give the picked answer; y, m and n answer at once", "answer"),
)
GIVE_UP = Action("solve", "a", "Show a solution of the task", "solution", 2)
STUDYING = (
    Action("switch_pane", "tab shift+tab", "Read all of the source, or return to the menu", "source", 5),
    Action("skip", "]", "Skip to the next exercise"),
    Action("previous", "[", "Return to the previous exercise"),
    Action("play", "e", "Take this model to the playground", "edit", 7),
)

# The playground
EDIT = Action("switch_pane", "e tab shift+tab", "Edit the source", "edit")
FILES = (
    Action("save", "ctrl+s", "Save the source", "save", 3),
    Action("open", "ctrl+o", "Open a Kconfig file", "open", 7),
)
SWITCH_DIALECT = Action("switch_dialect", "D", "Read the source as the next release", "release", 6)
TYPING = (
    Action("switch_pane", "escape shift+tab", "Leave the editor for the menu", "menu"),
    Action("undo_typing", "ctrl+z", "Undo typing", "undo"),
    Action("redo_typing", "ctrl+y", "Redo typing", "redo", 8),
    Action("clear", "ctrl+n", "Clear the text, to start afresh", "clear", 4),
)
