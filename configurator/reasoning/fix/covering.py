"""The fewest configurations that between them compile all the lines that a patch adds or changes."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from configurator.errors import ConfiguratorError
from configurator.kbuild.index import Requirements
from configurator.language.diagnostics import Location
from configurator.model.cnf.inputs import valid_configurations
from configurator.model.evaluator import Configuration
from configurator.reasoning.fix.fixes import FixAnswer, find_fixes
from configurator.reasoning.goals import Goal
from configurator.reasoning.sat.solver import Deadline, OutOfTimeError, Solver
from configurator.reasoning.targets import Target, TargetFinder
from configurator.workspace.patches import Patch, PatchedLine

_CODE = (".c", ".h", ".S", ".rs")
_CONDITIONAL = re.compile(r"\s*#\s*(if|el|endif)")
_BUILD_FILES = re.compile(r"(.*/)?(Makefile|Kbuild|Kconfig)[^/]*")


class PatchTargets(NamedTuple):
    targets: list[Target]  # one for all the lines of a file that have the same conditions
    refused: list[str]  # why some file cannot be compiled here
    stale: list[str]  # makefiles and Kconfig files that the patch changes, and that were read without it


class Cover(NamedTuple):
    configurations: list[FixAnswer]  # each for some of the targets
    uncovered: list[FixAnswer]  # each for one target that no configuration builds


def targets_of(patch: Patch, finder: TargetFinder) -> PatchTargets:
    found: dict[tuple[str, tuple[Requirements, ...]], Target] = {}
    refused = []
    for path, lines in patch.files.items():
        text = "".join(f"{line.text}\n" for line in lines)
        try:
            for number in _first_of_each_run(lines) if path.endswith(_CODE) else ():
                ways = [way.requirements for way in finder.ways_to_line(Location(path, number), text)]
                found.setdefault((path, tuple(ways)), Target(f"file:{path}:{number}", ways))
        except ConfiguratorError as error:
            refused.append(str(error))
    stale = [] if patch.is_applied else list(filter(_BUILD_FILES.fullmatch, patch.files))
    return PatchTargets(list(found.values()), refused, stale)


def _first_of_each_run(lines: Sequence[PatchedLine]) -> Iterator[int]:
    """Between two conditionals, all lines are compiled together. A changed test counts for its branch."""
    is_covered = is_after_changed_test = is_continued = False
    for number, (text, is_added) in enumerate(lines, 1):
        directive = _CONDITIONAL.match(text)
        if directive:
            is_covered, is_after_changed_test = False, is_added and directive[1] != "endif"
        elif is_continued:
            is_after_changed_test |= is_added
        elif text.strip() and not is_covered and (is_added or is_after_changed_test):
            is_covered = True
            yield number
        is_continued = bool(directive or is_continued) and text.endswith("\\")


def cover(base: Configuration, goals: Sequence[Goal], deadline: Deadline) -> Cover:
    encoder = valid_configurations(base.model, {})
    literals = {goal: goal.literal(encoder) for goal in goals}
    solver = Solver(encoder.circuit)

    @cache
    def fit(group: tuple[Goal, ...]) -> bool:
        return solver.satisfiable([literals[goal] for goal in group], deadline)

    try:
        possible = [goal for goal in goals if fit((goal,))]
        groups = next(
            each
            for most in range(len(possible) + 1)
            for each in _groupings(possible, [], most, fit, deadline)
        )
    except OutOfTimeError:
        return Cover([FixAnswer("undecided", goals, best_proved=False)], [])
    return Cover(
        [find_fixes(base, group, 1, deadline) for group in groups],
        [find_fixes(base, [goal], 1, deadline) for goal in goals if goal not in possible],
    )


Group = tuple[Goal, ...]


def _groupings(
    goals: Sequence[Goal], groups: list[Group], most: int, fit: Callable[[Group], bool], deadline: Deadline
) -> Iterator[list[Group]]:
    """List the ways to add goals to some groups, with no more than `most` groups in the end."""
    deadline.check()
    if not goals:
        yield groups
        return
    for place, group in enumerate([*groups, ()][:most]):
        if fit(larger := (*group, goals[0])):
            yield from _groupings(
                goals[1:], [*groups[:place], larger, *groups[place + 1 :]], most, fit, deadline
            )
