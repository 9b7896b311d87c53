"""The answer to `?`: an entry's help, then where its option is defined and what it is tied to."""

from configurator.conf import printing
from configurator.conf.state import ConfState
from configurator.language.expressions import And, Expr, conjuncts
from configurator.model.model import Definition, Entry, Option
from configurator.model.values import M, N, Y

_NO_HELP = "There is no help available for this option."
_MENU_LEVELS = 8


def help_for(session: ConfState, entry: Entry, option: Option) -> str:
    text = session.sources.help_of(entry.at)
    name = printing.written_name(option.name)
    heading = f"{session.prefix}{name}:\n\n" if name and text is not None else ""
    entries = session.model.entries
    definitions = sorted(option.definitions, key=lambda each: entries[each.entry].prompt is None)
    return "".join(
        [
            f"\n{heading}{_NO_HELP if text is None else text}\n",
            _summary(session, option, name) if name else "",
            *(_definition(session, definition) for definition in definitions),
            _relations(session, option),
            "\n\n\n",
        ]
    )


def _summary(session: ConfState, option: Option, name: str) -> str:
    configuration = session.configuration
    kind = "integer" if option.type == "int" else option.type
    text = f"Symbol: {name} [={session.value(option)}]\nType  : {kind}\n"
    if limits := configuration.active_range(option):
        low, high = (printing.show(bound, configuration) for bound in (limits.low, limits.high))
        text += f"Range : [{low} {high}]\n"
    return text


def _definition(session: ConfState, definition: Definition) -> str:
    def condition_line(label: str, expr: Expr) -> str:
        return "" if expr == "y" else f"  {label}: {printing.show(expr, session.configuration)}\n"

    model = session.model
    entry = model.entries[definition.entry]
    depends = printing.merged(definition.conditions, model)
    if entry.prompt is None:
        return f"Defined at {definition.at}\n{condition_line('Depends on', depends)}"
    text = f"Defined at {definition.at}\n  Prompt: {entry.prompt}\n{condition_line('Depends on', depends)}"
    visible = printing.merged(entry.conditions, model)
    if set(conjuncts(visible)) != set(conjuncts(depends)):
        text += condition_line("Visible if", visible)
    return text + _location(session, entry)


def _location(session: ConfState, entry: Entry) -> str:
    path = [entry, *session.model.ancestors(entry)][:-1][:_MENU_LEVELS]
    text = "  Location:\n"
    for depth, step in enumerate(reversed(path)):
        text += f"    {'  ' * depth}-> {step.prompt}"
        if step.option:
            name = printing.written_name(step.option) or "<choice>"
            text += f" ({name} [={session.configuration.value(step.option)}])"
        text += "\n"
    return text


def _relations(session: ConfState, option: Option) -> str:
    model, configuration = session.model, session.configuration
    text = ""
    for verb, participle, outgoing, incoming in (
        ("Selects", "Selected", option.selects, option.selected_by),
        ("Implies", "Implied", option.implies, option.implied_by),
    ):
        if outgoing:
            text += f"{verb}: {printing.show(And(tuple(each.target for each in outgoing)), configuration)}\n"
        terms = printing.select_terms(incoming, model, session.sources)
        text += printing.by_level(f"{participle} by", terms, (Y, M, N), configuration)
    if option.is_choice and not model.dialect.new_choices and "optional" not in option.flags:
        # conf keeps such a choice from being n by having its own prompt select it.
        floors: list[Expr] = [
            And((printing.merged(prompt.conditions, model), "m")) if prompt.conditions else "m"
            for prompt in option.prompts
        ]
        text += printing.by_level("Selected by", floors, (M, N), configuration)
    return text
