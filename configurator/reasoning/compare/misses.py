"""Values that were asked for and are not there, grouped by their root cause."""

import shutil
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from configurator.language.expressions import Probe, Quoted
from configurator.model.editing import Change, is_changeable
from configurator.model.evaluator import Configuration
from configurator.model.model import Model, is_choice
from configurator.model.values import is_valid
from configurator.reasoning.compare.roots import Roots
from configurator.reasoning.explain.explanation import explain
from configurator.reasoning.explain.reasons import Reason
from configurator.workspace.workspace import Workspace

_SHARED_CAUSES = ("depends on: unmet", "undefined: needs", "user value: other")


class MissGroup(NamedTuple):
    cause: Reason
    changes: list[Change]  # from the value asked for to the present one; those nearest the cause first


def group_misses(
    workspace: Workspace,
    configuration: Configuration,
    asked: Mapping[str, str],
    misses: Iterable[Change],
    *,
    whole: bool = False,
) -> list[MissGroup]:
    """The largest group is first. If `asked` is a `whole` configuration, an option that it lacks is new."""
    roots = Roots(configuration, asked.get)
    missed = {change.option: change for change in misses}
    causes: dict[str, Reason] = {}
    groups: dict[object, MissGroup] = {}
    for change in sorted(missed.values(), key=lambda each: len(roots.chain(each.option))):
        chain = roots.chain(change.option)
        root, top = chain[-1], [link for link in chain if isinstance(link, str) and link in missed][-1]
        key: object
        if isinstance(root, Probe):
            cause = _toolchain_cause(workspace, root)
            key = cause.names[0], cause.value
        else:
            if top not in causes:
                causes[top] = _cause(configuration, roots, missed[top], root, whole and root not in asked)
            cause = causes[top]
            # What shares a distant root that cannot be set need not share the condition that is shown.
            subject = cause.subject.name if cause.subject else top
            key = cause.expr if cause.kind in _SHARED_CAUSES else subject
        groups.setdefault(key, MissGroup(cause, [])).changes.append(change)
    return sorted(groups.values(), key=lambda group: -len(group.changes))


def _toolchain_cause(workspace: Workspace, probe: Probe) -> Reason:
    if probe.variable:
        return Reason("environment", expr=probe, names=[probe.variable])
    tool = workspace.model.project.tool_of(probe)
    if probe.text == "n" and (part := workspace.model.project.part_probed(probe)):
        return Reason("toolchain: no part", expr=probe, value=part, names=[tool])
    program = workspace.environment.get(tool.upper(), "").split()[:1]
    is_missing = program and not shutil.which(program[0], path=workspace.environment.get("PATH"))
    return Reason("toolchain: not installed" if is_missing else "toolchain: lacks", expr=probe, names=[tool])


def _part_behind(model: Model, name: str) -> str | None:
    """Name the absent part of the project that would define an option, or give it a value."""
    option = model.options.get(name)
    has_source = option and (option.prompts or option.defaults or option.selected_by)
    return None if has_source else model.project.part_defining(name)


def _cause(configuration: Configuration, roots: Roots, first: Change, root: str, is_new: bool) -> Reason:
    model = configuration.model
    blame = roots.blame(first.option)
    if blame and blame.unmet and is_choice(str(blame.unmet.expr)):
        blame = roots.blame(str(blame.unmet.expr))
    if (
        blame
        and blame.unmet
        and (part := _part_behind(model, root) or _part_behind(model, str(blame.unmet.expr)))
    ):
        return Reason("undefined: needs", expr=Quoted(part), value=part)
    # A sweeping switch that is as it was is true as a cause, but is not the news.
    is_far_fetched = root in model.project.sweeping and not roots.differs(root)
    if (
        root != first.option
        and not is_far_fetched
        and model.type_of(root) != "unknown"
        and is_changeable(configuration, model.options[root])
    ):
        option, value = model.options[root], configuration.value(root)
        if option.is_logical and value != "n" and first.old == "n":
            return Reason("select: forces", option, option.at, value=value)
        kind = "user value: new and off" if value == "n" else "user value: new"
        return Reason(kind if is_new else "user value: in the way", option, option.at, value=value)
    if blame and blame.unmet:
        return replace(blame.unmet, kind="depends on: unmet")
    option = model.options[first.option]
    if not is_valid(option.type, first.old):
        return Reason("type: changed", option, option.at, value=option.type)
    explanation = explain(configuration, first.option, first.old)
    if not (explanation.blocked or option.choice):
        return Reason("user value: other")
    reasons = explanation.reasons
    return next((each for each in reasons if each.rule != "user value"), reasons[0])
