"""Causes that are no options: a module, a component or a package that is absent, or a node of a devicetree.

The rules know these only as undefined names and as probes. The tree's family knows what they stand for.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from configurator.language.expressions import Probe
from configurator.model.model import Model, Option
from configurator.reasoning.explain.reasons import Reason, flattened


def with_parts(model: Model, reasons: Iterable[Reason]) -> list[Reason]:
    return [each for reason in reasons for each in _reworded(model, reason)]


def absent_parts(reasons: Iterable[Reason]) -> list[str]:
    return list(dict.fromkeys(each.value for each in flattened(reasons) if each.kind == "undefined: part"))


def _reworded(model: Model, reason: Reason) -> Iterator[Reason]:
    project, subject = model.project, reason.subject
    if reason.kind == "undefined":
        parts = {name: project.part_defining(name) for name in reason.names}
        yield from (
            Reason("undefined: part", names=[name], value=part) for name, part in parts.items() if part
        )
        if rest := [name for name, part in parts.items() if not part]:
            yield replace(reason, names=rest)
    elif (
        reason.kind == "toolchain"
        and isinstance(reason.expr, Probe)
        and (part := project.part_probed(reason.expr))
    ):
        yield replace(
            reason,
            kind="toolchain: has part" if reason.expr.text == "y" else "toolchain: no part",
            value=part,
        )
    elif subject and _is_idle_copy(subject, reason):
        return
    elif subject and (part := _part_lacked(model, subject, reason)):
        yield Reason("undefined: part", subject, reason.at, names=[subject.name], value=part)
    else:
        yield replace(reason, because=with_parts(model, reason.because))


def _part_lacked(model: Model, option: Option, reason: Reason) -> str | None:
    if reason.kind == "prompt: stranded":
        return model.project.part_defining(option.name)
    if (reason.kind, reason.expr) == ("default", "n") and reason.at and not option.prompts:
        return model.project.part_behind_constant("n", reason.at.file)
    if (reason.kind, reason.expr) == ("if", "0"):
        files = (
            each.at.file for each in option.definitions if any(one.at == reason.at for one in each.conditions)
        )
        return next(filter(None, (model.project.part_behind_constant("0", file) for file in files)), None)
    return None


def _is_idle_copy(option: Option, reason: Reason) -> bool:
    """Whether it is about a definition inside `if 0` that is also read outside it."""
    if (reason.kind, reason.expr) != ("if", "0"):
        return False
    places = [each.at for each in option.definitions]
    return len(places) > len(set(places))
