"""Fixes, and the reasons that there are none."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from rich.console import Group, RenderableType
from rich.style import Style
from rich.text import Text

from configurator.language.text import displayable
from configurator.model.dotconfig import is_worth_saving
from configurator.model.editing import Change
from configurator.model.evaluator import Configuration
from configurator.model.model import Model, is_choice
from configurator.model.phrases import count, format_assignment, format_expr, join_names, with_prompt
from configurator.reasoning.compare.changes import ChangeKind, Comparison, by_kind
from configurator.reasoning.compare.roots import branches
from configurator.reasoning.explain.parts import absent_parts
from configurator.reasoning.fix.fixes import Fix, FixAnswer
from configurator.reasoning.fix.harm import is_sweeping
from configurator.reasoning.fix.impossibility import Impossibility
from configurator.reasoning.goals import Goal
from configurator.render.explanations import reasons_json, reasons_text
from configurator.render.styles import BAD, CAUTION, GOOD, MENU, PLACE, Line, menu_path, sentence

if TYPE_CHECKING:
    from configurator.kbuild.index import ModuleChange

_MOST_NAMES = 12
_MOST_BRANCHES = 4

_HEADINGS: dict[ChangeKind, tuple[str, Style]] = {
    "turned off": ("Turns off {}:", BAD),
    "lowered": ("Lowers {}:", CAUTION),
    "dropped": ("Clears {} that you cannot set:", PLACE),
    "turned on": ("Turns on {}:", GOOD),
    "changed": ("Changes {}:", PLACE),
    "internal": ("Sets {} without a prompt:", PLACE),
}


def goals_phrase(model: Model, goals: Sequence[Goal]) -> str:
    return join_names([goal.describe(model) for goal in goals], 6)


def answer_text(model: Model, answer: FixAnswer, *, in_full: bool = False) -> Group:
    """Long lists of effects are cut short, unless `in_full` is set."""
    goals = goals_phrase(model, answer.goals)
    if answer.status == "satisfied":
        if any(model.options[name].is_unsure for name, _ in answer.goals):
            return Group(sentence(model, f"No option stands in the way of {goals}."))
        is_built = all(model.options[name].is_target and value != "n" for name, value in answer.goals)
        one, several = (
            ("is already built", "are already built") if is_built else ("already holds", "already hold")
        )
        return Group(sentence(model, f"{goals} {one if len(answer.goals) == 1 else several}."))
    if answer.status == "undecided":
        return Group(
            sentence(model, f"Undecided: the time ran out before a way to {goals} was found or ruled out.")
        )
    if answer.status == "impossible":
        return impossible_text(model, answer)
    parts: list[RenderableType] = [sentence(model, f"To get {goals}:")]
    for number, fix in enumerate(answer.fixes, 1):
        heading = Text.assemble((f"Fix {number}", "bold"), f": {fix_summary(fix)}")
        parts += [Text(), heading, fix_text(model, fix, in_full=in_full)]
    if not answer.best_proved:
        parts += [Text(), Text("The search stopped early, so a less harmful fix may exist.", PLACE)]
    return Group(*parts)


def fix_summary(fix: Fix) -> str:
    harm = f"turns off {count(len(fix.losses), 'other option')}" if fix.losses else "turns nothing else off"
    return f"{count(len(fix.edits), 'edit')}, {harm}" + (
        " (a last resort)" if fix.sweeping or fix.unmet else ""
    )


def fix_text(model: Model, fix: Fix, *, in_full: bool = False, briefly: bool = False) -> Group:
    """The edits in the order to make them, what to beware of, and the effects."""
    lines: list[RenderableType] = []
    if briefly and len(fix.edits) > _MOST_BRANCHES:
        steps = join_names([_instruction(model, fix, edit) for edit in fix.edits], _MOST_NAMES)
        lines.append(Line(sentence(model, f"Set {steps}"), lead="  ", hang="    "))
    for step, edit in enumerate(() if lines else fix.edits, 1):
        where = Text(menu_path(model.menu_of(model.options[edit.option])), MENU)
        lead = f"  {step:>{len(str(len(fix.edits)))}}. "
        lines.append(Line(sentence(model, f"Set {_instruction(model, fix, edit)}"), where, lead))
    lines += [Line(sentence(model, warning, CAUTION), lead="  ! ") for warning in warnings(model, fix)]
    lines += [
        Line(sentence(model, text, BAD), lead="  ", hang="    ")
        for text in loss_sentences(fix.comparison, fix.losses, None if in_full else _MOST_BRANCHES)
    ]
    others = [change for change in fix.effects if change.option not in fix.losses]
    most = 4 if briefly else _MOST_NAMES
    return Group(
        *lines,
        effects_text(fix.configuration, others, in_full=in_full, most=most),
        *(modules_text(fix.modules, None if in_full else most) if fix.modules else ()),
    )


def modules_text(change: "ModuleChange", most: int | None) -> Iterator[Line]:
    for verb, modules, style in (("Loses", change.lost, BAD), ("Gains", change.gained, GOOD)):
        if names := [each.name + " (built in)" * (each.built_as == "y") for each in modules]:
            heading = f"{verb} {count(len(names), 'module')}:"
            listed = displayable(join_names(names, most or len(names)))
            yield Line(Text.assemble((heading, style), " ", listed), lead="  ", hang="    ")


def loss_sentences(comparison: Comparison, losses: Sequence[str], most: int | None) -> Iterator[str]:
    """Lead with the root of each group of losses. With no `most`, name every option."""
    model, lost = comparison.after.model, set(losses)
    found = branches(comparison, (change for change in comparison.effects if change.option in lost))
    for top, unmet, below in found[:most]:
        names = f" ({join_names([each.option for each in below], len(below))})" if below and not most else ""
        if most and top.option in model.project.sweeping and (own := _set_by_hand(comparison.before, below)):
            names = f" (you had set {join_names(own)})"
        under = f" and {count(len(below), 'option')} under it{names}" if below else ""
        reason = (
            f": it needs {format_expr(unmet.expr)}"
            if unmet and unmet.expr
            else ": nothing turns it on any more"
        )
        if not unmet and top.option in model.choice_of:
            reason = ": another is chosen"
        elif unmet and is_choice(str(unmet.expr)):
            reason = ": its choice is no longer offered"
        yield f"You lose {with_prompt(model, top.option)}{under}{reason}."
    if most and (rest := [change.option for top, _, below in found[most:] for change in (top, *below)]):
        yield f"You also lose {join_names(rest, _MOST_NAMES)}."


def _set_by_hand(before: Configuration, losses: Iterable[Change]) -> list[str]:
    """Most of what goes with a board was its default. The rest, the user will miss."""
    model = before.model
    names = (name for name, _, _ in losses if name not in model.project.sweeping)
    return [name for name in names if is_worth_saving(before, model.options[name])]


def _instruction(model: Model, fix: Fix, edit: Change) -> str:
    if edit.option in fix.to_choose:
        return f"{edit.option} to a value of your choice" + ("" if edit.old else " that is not empty")
    return format_assignment(model, edit.option, edit.new) + (
        " (against its default)" if edit.old == edit.new else ""
    )


def warnings(model: Model, fix: Fix) -> Iterator[str]:
    if fix.sweeping:
        edited = [name for name, _, _ in fix.edits if is_sweeping(model, name)]
        named = [name for name in dict.fromkeys([*edited, *fix.sweeping]) if model.options[name].prompts]
        named = named or fix.sweeping
        what = "are sweeping switches: they change" if named[1:] else "is a sweeping switch: it changes"
        yield f"{join_names(named, 3)} {what} what kind of {model.project.product} this is."
    if fix.unmet:
        yield f'There is no way without an "unmet direct dependencies" warning, for {join_names(fix.unmet)}.'
    if blank := fix.blank:
        yield f"You must also give a value to {join_names(blank, _MOST_NAMES)}, for there is no default."


def effects_text(
    after: Configuration, effects: Sequence[Change], *, in_full: bool = False, most: int = _MOST_NAMES
) -> Group:
    model, groups = after.model, by_kind(after, effects)
    lines, folded = [], 0
    for kind, (heading, style) in _HEADINGS.items():
        is_off = kind in ("turned off", "dropped")
        names = [
            name if is_off else format_assignment(model, name, new) for name, _, new in groups.get(kind, ())
        ]
        if in_full:
            most = len(names)
        if names and kind in ("dropped", "internal") and not in_full:
            folded += len(names)
        elif names:
            listed = ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
            text = Text.assemble((heading.format(len(names)), style), " ", sentence(model, listed))
            text.stylize("not bold")
            lines.append(Line(text, lead="  ", hang="    "))
    if folded:
        lines.append(Line(Text(f"Changes {count(folded, 'option')} that you cannot set.", PLACE), lead="  "))
    return Group(*lines)


def impossible_text(model: Model, answer: FixAnswer) -> Group:
    impossibility = answer.impossibility
    if impossibility is None:
        return Group(sentence(model, f"No configuration has {goals_phrase(model, answer.goals)}."))
    parts: list[RenderableType] = [sentence(model, verdict(model, impossibility))]
    if impossibility.reasons:
        parts.append(Text())
        if impossibility.cause == "warning":
            parts.append(Text("After the least harmful edits, it would be so:"))
        parts.append(reasons_text(model, impossibility.reasons))
    parts += (
        Line(Text(displayable(text), PLACE), lead="  ", hang="    ")
        for text in _complaints(model, impossibility)
    )
    afterwards = answer.afterwards
    such = "such a toolchain" if _surroundings(impossibility) == "toolchain" else "that value"
    such = "that" if _parts_needed(impossibility) else such
    if afterwards and afterwards.status == "satisfied":
        parts += [Text(), Text(f"With {such}, nothing else would have to change.")]
    elif afterwards and afterwards.fixes:
        parts += [
            Text(),
            Text(f"With {such}, you would then:"),
            fix_text(model, afterwards.fixes[0]),
        ]
    if answer.rest:
        parts += [Text(), Text("The other goals:", "bold"), answer_text(model, answer.rest)]
    return Group(*parts)


def _surroundings(impossibility: Impossibility) -> str:
    return "environment" if all(need.probe.variable for need in impossibility.needs) else "toolchain"


def _parts_needed(impossibility: Impossibility) -> list[str]:
    """Name what the project lacks, if that is the whole cause."""
    if impossibility.cause in ("undefined", "warning"):
        return absent_parts(impossibility.reasons)
    parts = [each.value for each in impossibility.reasons if each.kind == "toolchain: needs part"]
    return parts if len(parts) == len(impossibility.needs) else []


def _complaints(model: Model, impossibility: Impossibility) -> list[str]:
    """Quote the first thing that each probe in the way said for itself."""
    said = (model.project.complaints.get(need.probe.command, "") for need in impossibility.needs)
    lines = (next((line.strip("* ") for line in text.splitlines() if line.strip("* ")), "") for text in said)
    return [f"The probe said: {line[:200]}" for line in dict.fromkeys(lines) if line]


def part_needed(impossibility: Impossibility) -> str | None:
    parts = _parts_needed(impossibility)
    if parts and impossibility.needs:
        return f"{join_names(parts)}, in {impossibility.needs[0].tool}"
    return parts[0] if len(parts) == 1 else None


def part_verdict(model: Model, goals: Sequence[Goal], part: str) -> str:
    return f"Impossible as things stand: {goals_phrase(model, goals)} need{'s' * (len(goals) == 1)} {part}."


def verdict(model: Model, impossibility: Impossibility) -> str:
    goals = goals_phrase(model, impossibility.goals)
    if part := part_needed(impossibility):
        return part_verdict(model, impossibility.goals, part)
    if impossibility.cause == "toolchain":
        tools = join_names(list(dict.fromkeys(need.tool for need in impossibility.needs)))
        return (
            f"Impossible with this {_surroundings(impossibility)}: {goals} needs another answer from {tools}."
        )
    architecture = model.project.architecture
    over = f"over {impossibility.over}" if impossibility.over else "with each other"
    return {
        "architecture": f"Impossible on this architecture ({architecture}): no configuration has {goals}.",
        "undefined": f"Impossible: {goals} needs an option that is not defined.",
        "conflict": f"Impossible: {goals} conflict {over}.",
        "warning": f"Impossible: every way to {goals} draws a warning that stops the build.",
        "line": f"Impossible by setting values: {goals} needs a number to have none.",
        "contradiction": f"Impossible: the rules allow no configuration with {goals}.",
    }[impossibility.cause]


def advice_text(model: Model, answer: FixAnswer) -> Line:
    """The best fix in one sentence, to follow an explanation."""
    fix = answer.fixes[0]
    steps = [_instruction(model, fix, edit) for edit in fix.edits]
    goals = [Goal(name, fix.configuration.value(name)) for name, _ in answer.goals]
    how = ", then ".join(steps) if len(steps) < 5 else join_names(steps, 8)
    follows = "" if any(edit.option == goals[0].option for edit in fix.edits) else ", and it follows"
    text = f"To get {goals_phrase(model, goals)}: set {how}{follows}."
    return Line(
        sentence(
            model, " ".join([text, *loss_sentences(fix.comparison, fix.losses, 1), *warnings(model, fix)])
        )
    )


def answer_json(answer: FixAnswer) -> dict[str, Any]:
    result: dict[str, Any] = {
        "status": answer.status,
        "fixes": [fix_json(fix) for fix in answer.fixes],
        "best_proved": answer.best_proved,
    }
    if impossibility := answer.impossibility:
        result["cause"] = impossibility.cause
        result["conflict"] = goals_json(impossibility.goals)
        result["over"] = impossibility.over
        result["reasons"] = reasons_json(impossibility.reasons)
        result["needs"] = [
            {
                "tool": need.tool,
                "probe": need.probe.macro,
                "option": need.option,
                "gave": need.probe.text,
                "needed": need.wanted,
            }
            for need in impossibility.needs
        ]
    for key, further in (("afterwards", answer.afterwards), ("rest", answer.rest)):
        if further:
            result[key] = answer_json(further)
    return result


def fix_json(fix: Fix) -> dict[str, Any]:
    return {
        "edits": changes_json(fix.edits),
        "effects": changes_json(fix.effects),
        "sweeping": fix.sweeping,
        "unmet": fix.unmet,
        "to_choose": fix.to_choose,
        "blank": fix.blank,
    } | (modules_json(fix.modules) if fix.modules else {})


def modules_json(change: "ModuleChange") -> dict[str, Any]:
    return {
        f"modules_{side}": [{"module": each.name, "path": each.path, "as": each.built_as} for each in modules]
        for side, modules in change._asdict().items()
    }


def changes_json(changes: Iterable[Change]) -> list[dict[str, str]]:
    return [{"option": option, "from": old, "to": new} for option, old, new in changes]


def goals_json(goals: Iterable[Goal]) -> list[dict[str, str | None]]:
    return [{"option": option, "to": value} for option, value in goals]
