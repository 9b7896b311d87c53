"""What search knows of an option besides its words: what it hangs on, and whether it is for this machine."""

from collections.abc import Iterator

from configurator.language.expressions import And, Expr, Or, conjuncts
from configurator.model.evaluator import Configuration
from configurator.model.model import Model, Option
from configurator.model.values import N


def switches_above(model: Model) -> dict[str, tuple[str, ...]]:
    """For each option, those that must be on for it to show, directly or not."""
    above: dict[str, tuple[str, ...]] = {}
    for name in sorted(model.rank, key=model.rank.__getitem__):
        needs = _needs(model.options[name])
        direct = [each for each in needs if isinstance(each, str) and each in above]
        above[name] = tuple({*direct, *(further for each in direct for further in above[each])})
    return above


def _needs(option: Option) -> Iterator[Expr]:
    for definition in option.definitions[:1]:
        for condition in definition.conditions:
            yield from conjuncts(condition.expr)


def for_other_architectures(configuration: Configuration) -> set[str]:
    """Find the options that are off because they depend on what only other architectures define.

    A way round by a sweeping switch, such as one that builds every driver for testing, does not count.
    """
    model, project = configuration.model, configuration.model.project
    foreign: set[str] = set()

    def is_foreign(expr: Expr) -> bool:
        if isinstance(expr, And):
            return any(map(is_foreign, expr.operands))
        if isinstance(expr, Or):
            return any(map(is_foreign, expr.operands)) and all(map(is_no_way, expr.operands))
        if not isinstance(expr, str):
            return False
        return expr in foreign if expr in model.types else bool(project.architectures_defining(expr))

    def is_no_way(expr: Expr) -> bool:
        if isinstance(expr, And):
            return any(map(is_no_way, expr.operands))
        if isinstance(expr, str) and (expr in project.sweeping or expr not in model.types):
            return configuration.level(expr) == N
        return is_foreign(expr)

    for name in sorted(model.rank, key=model.rank.__getitem__):
        definitions = model.options[name].definitions
        is_barred = all(any(is_foreign(each.expr) for each in one.conditions) for one in definitions)
        if is_barred and configuration.state(name).level == N:
            foreign.add(name)
    return foreign
