"""The lines to keep for people who keep no .config: laid over the same base, they give the same result."""

from collections.abc import Mapping, Sequence

from configurator.language.text import displayable
from configurator.model import dotconfig
from configurator.model.editing import Change
from configurator.model.evaluator import Configuration
from configurator.model.model import Model
from configurator.model.phrases import join_names
from configurator.reasoning.goals import Goal


def fragment_text(base: Configuration, result: Configuration, notes: Mapping[str, str]) -> str:
    """Write a line for each option in `notes` that needs one, under its note."""
    model, prefix = base.model, base.model.project.prefix
    lines = []
    for name in sorted(notes, key=lambda name: model.edit_order((name, result.value(name)))):
        if name not in result.user:
            line = f"# {prefix}{name} is not set\n" if name in base.user else ""
        else:
            line = (
                dotconfig.line_for(model, name, result.value(name))
                if result.state(name).visibility or result.user[name] == "n"
                else ""
            )
        # merge_config.sh finds an option's lines by its prefixed name, so no comment may hold one.
        note = displayable(notes[name]).replace(prefix, "")
        lines += [f"# {note}\n", line] if line else []
    return "".join(lines)


def notes_for(
    model: Model, edits: Sequence[Change], goals: Sequence[Goal], asked: Mapping[str, str]
) -> dict[str, str]:
    """Say for each edit which goals need it. `asked` has the notes of the lines that were asked for."""
    notes = dict(asked)
    for name, _, _ in edits:
        affected = model.downstream(model.choice_of.get(name, name))
        served = [goal.option for goal in goals if goal.option in affected]
        is_goal = any(goal.option == name for goal in goals)
        notes.setdefault(
            name,
            "Asked for"
            if is_goal
            else f"Needed for {join_names(served, 3)}"
            if served
            else "Avoids an unmet dependency",
        )
    return notes
