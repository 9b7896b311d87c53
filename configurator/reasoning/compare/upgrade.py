"""Carrying a configuration to a tree that it was not made in: what is lost, and the fix that restores it."""

from dataclasses import dataclass
from functools import partial

from configurator.model.editing import Change, is_offered
from configurator.model.evaluator import Configuration
from configurator.model.model import Option
from configurator.model.user_values import Assignment
from configurator.model.values import LEVELS, Y, is_valid
from configurator.reasoning.compare.on_load import LoadReport
from configurator.reasoning.compare.renames import Rename, find_renames, was_settable
from configurator.reasoning.fix.harm import dependencies_of, is_sweeping
from configurator.reasoning.fix.merging import JointFix, Merge, joint_fix
from configurator.reasoning.goals import Goal
from configurator.reasoning.sat.solver import Deadline
from configurator.workspace.workspace import Workspace


@dataclass(frozen=True)
class Upgrade:
    report: LoadReport
    lost: list[Change]  # turned off, lowered from y to m, or given another number or string
    forced: list[Change]  # on, or higher, though the file has them off
    renames: list[Rename]
    removed: list[Change]
    new: list[Assignment] | None  # None if the file does not show which options it knew
    knows_old_tree: bool

    def unkept(self, result: Configuration) -> list[str]:
        """Name what the file chose and a result lacks. A rename that is only suggested is not kept."""
        wanted = [
            *((name, old) for name, old, _ in self.lost),
            *((each.new, each.value) for each in self.renames),
        ]
        return [name for name, value in wanted if not _keeps(result, name, value)] + [
            each.option for each in self.removed
        ]


def upgrade(report: LoadReport, old: Workspace | None = None) -> Upgrade:
    """`old` is the tree that the file was made in, opened on that file."""
    configuration, model = report.configuration, report.configuration.model
    was_chosen = partial(was_settable, report, old)
    renames = find_renames(report, old)
    renamed = {name for each in renames for name in (each.old, each.new)}
    changes = [each for each in report.lost if was_chosen(each.option) and each.option not in renamed]
    forced = [
        each
        for each in changes
        if model.is_logical(each.option) and LEVELS.get(each.old, Y) < LEVELS[each.new]
    ]
    removed = [
        Change(name, value, "n")
        for name, value in report.unknown.items()
        if value != "n" and was_chosen(name) and name not in renamed
    ]
    new = None
    if old or report.file.is_whole:
        known = old.model.types if old else report.written
        new = [
            (each.name, configuration.value(each.name))
            for each in new_options(configuration)
            if each.name not in known and each.name not in renamed
        ]
    return Upgrade(
        report,
        [each for each in changes if each not in forced],
        forced,
        renames,
        removed,
        new,
        old is not None,
    )


def new_options(configuration: Configuration) -> list[Option]:
    """List the options that can be set and have no user value, in menu order."""
    return [
        each
        for each in configuration.model.stored_options()
        if each.prompts and each.name not in configuration.user and is_offered(configuration, each)
    ]


def restoration(upgrade: Upgrade, deadline: Deadline) -> tuple[Merge, JointFix]:
    """Carry the sure renames over, and find one fix for all the losses that can be undone.

    Nothing is enabled only to select a lost option.
    """
    base, written = upgrade.report.configuration, upgrade.report.written
    model = base.model
    carried = [(each.new, each.value) for each in upgrade.renames if each.is_sure]
    renamed = base.with_edits(carried)
    lost = [
        (name, "y" if (model.types[name], old) == ("bool", "m") else old) for name, old, _ in upgrade.lost
    ]
    wanted = [
        Goal(name, value)
        for name, value in (*lost, *carried)
        if value != "n" and is_valid(model.types[name], value)
    ]
    missed = [goal for goal in wanted if not goal.holds(renamed)]
    chosen = (name for name, value in written.items() if value != "n" and model.options[name].prompts)
    # What is m may have to become y for another's sake, and loses nothing by that.
    kept = [Goal(name, None if written[name] == "m" else written[name]) for name in chosen]
    sweeping = [Goal(name, renamed.value(name)) for name in model.types if is_sweeping(model, name)]
    landed = [
        goal
        for goal in dict.fromkeys([*kept, *sweeping, *wanted, *map(Goal._make, carried)])
        if goal.holds(renamed)
    ]
    merged = Merge(renamed, [*landed, *missed], missed)
    return merged, joint_fix(merged, deadline, _editable(upgrade.report, missed))


def _editable(report: LoadReport, missed: list[Goal]) -> set[str]:
    """What the losses depend on. Where that is a new helper, as when a driver is split, its new selectors."""
    model = report.configuration.model
    needed = dependencies_of(model, (goal.option for goal in missed))
    helpers = (model.options[name] for name in needed if name not in report.written)
    selectors = {select.by for each in helpers if not each.prompts for select in each.selected_by}
    return needed | dependencies_of(model, selectors - report.written.keys() if report.file.is_whole else ())


def _keeps(configuration: Configuration, name: str, value: str) -> bool:
    is_enough = value == "m" and configuration.value(name) == "y"
    return is_enough or Goal(name, value).holds(configuration)
