"""The few edits that turn one configuration into another, and what followed from each."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from configurator.model.editing import Change, outcome_of
from configurator.model.evaluator import Configuration
from configurator.model.user_values import Assignment
from configurator.reasoning.compare.changes import Comparison, compare
from configurator.reasoning.compare.on_load import LoadReport
from configurator.reasoning.compare.roots import Roots


class Difference(NamedTuple):
    comparison: Comparison
    consequences: dict[str, list[Change]]  # for each edited option, the effects that it is the root of
    unexplained: list[Change]  # differences between the files that no edit makes, in this tree

    @property
    def is_empty(self) -> bool:
        return not (self.comparison.edits or self.comparison.effects or self.unexplained)


def difference(first: LoadReport, second: LoadReport) -> Difference:
    before, wanted = first.configuration, second.configuration
    edits = list(edits_between(before, wanted))
    comparison = compare(before, before.with_edits(edits), dict(edits))
    consequences: dict[str, list[Change]] = {name: [] for name, _ in edits}
    roots = Roots(comparison.after, before.value, consequences)
    for change in comparison.effects:
        root = roots.chain(change.option)[-1]
        consequences[
            root if isinstance(root, str) and root in consequences else _edit_above(before, change, edits)
        ].append(change)

    ones, others = _as_written(first), _as_written(second)
    doubtful = {change.option for change in (*first.lost, *first.internal, *second.lost, *second.internal)}
    doubtful.update(change.option for change in outcome_of(comparison.after, wanted).changes)
    names = dict.fromkeys(
        [*first.unknown, *second.unknown, *filter(doubtful.__contains__, before.model.options)]
    )
    pairs = ((name, ones(name), others(name)) for name in names)
    return Difference(comparison, consequences, [Change(*each) for each in pairs if each[1] != each[2]])


def edits_between(before: Configuration, after: Configuration) -> Iterator[Assignment]:
    """Find each option that its earlier line would not bring to its later value, all else being as later.

    No other edit can do that for it, so none is spare.
    """
    model = before.model
    settled = {name: after.state(name) for name in model.rank}
    unedited = Configuration(model, before.user, known=settled)
    changed = [name for name, state in settled.items() if state != before.state(name)]
    suspects = {*changed, *(reader for name in changed for reader in model.readers[name])}
    for name in sorted(suspects, key=model.rank.__getitem__):
        option, state = model.options[name], settled[name]
        if not option.prompts or (option.choice and option.is_logical and settled[option.choice].chosen):
            continue
        own = unedited.compute(name)
        if option.is_choice and state.chosen != own.chosen:
            on = [
                (each, after.value(each))
                for each in option.members
                if after.value(each) != before.value(each)
            ]
            yield from [(state.chosen, "y")] if state.chosen else [each for each in on if each[1] == "n"]
        elif option.is_stored and state.visibility and own.value != state.value:
            yield name, state.value


def _edit_above(before: Configuration, change: Change, edits: list[Assignment]) -> str:
    model = before.model
    upstream = set(model.upstream(change.option))
    return next(
        (name for name, _ in reversed(edits) if model.choice_of.get(name, name) in upstream), edits[0][0]
    )


def _as_written(report: LoadReport) -> Callable[[str], str]:
    """An option with no line has the value that loading gives it."""
    lines = report.unknown | report.written
    known = report.configuration.model.types
    return lambda name: lines.get(name, report.configuration.value(name) if name in known else "n")
