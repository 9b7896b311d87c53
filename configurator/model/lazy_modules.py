"""Where Kconfiglib never finishes: it asks whether modules are on each time that it meets an m.

So the modules option may depend on a tristate at m only as long as its own value does not need that one's.
"""

from collections.abc import Iterable
from dataclasses import replace

from configurator.language.diagnostics import KconfigError
from configurator.language.expressions import words
from configurator.model.evaluator import Configuration, State
from configurator.model.model import Option, reachable
from configurator.model.values import M, N, Y


def refuse_endless_recursion(configuration: Configuration) -> None:
    model, modules = configuration.model, configuration.model.modules
    if not (modules and model.dialect.lazy_modules):
        return
    if all(model.types[name] != "tristate" for name in model.before_modules):
        return
    with_m = Configuration(
        replace(model, before_modules=frozenset()), configuration.user, known={modules: State("y", Y)}
    )
    for name in sorted(reachable([modules], lambda name: _needed_by(with_m, model.options[name]))):
        if _meets_m(with_m, option := model.options[name]):
            raise KconfigError(
                option.at,
                f"{name}=m is not followed: whether it can be m depends on {modules}, which in turn "
                "depends on it. Make it y or n.",
            )


def _needed_by(configuration: Configuration, option: Option) -> Iterable[str]:
    """All that the library may evaluate for an option. A user value spares it the defaults and implies."""
    model = configuration.model
    if option.type == "unknown":
        return ()
    has_user_value = option.name in configuration.user and configuration.visibility(option) != N
    if not (has_user_value and option.is_logical and not option.choice):
        return model.reads[option.name]
    named = {select.by for select in option.selected_by}
    for lines in (option.definitions, option.prompts, option.selected_by):
        named.update(word for line in lines for each in line.conditions for word in words(each.expr))
    return named.intersection(model.reads[option.name])


def _meets_m(configuration: Configuration, option: Option) -> bool:
    if option.type != "tristate":
        return False
    state = configuration.compute(option.name)
    if M in (state.level, state.visibility):
        return True
    if option.is_choice or option.choice:
        return False
    # An imply at y then raises it, but only after the library has asked.
    preferred, _ = configuration.preferred(option, state.visibility, configuration.implied(option))
    return max(preferred, configuration.selected(option)) == M
