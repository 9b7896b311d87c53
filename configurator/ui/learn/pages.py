"""What the course's pages say: the releases side by side, the .config, and the keys."""

from collections.abc import Iterator, Mapping, Sequence

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from configurator.lessons.bench import Bench
from configurator.model import dotconfig
from configurator.model.accidents import as_conf_writes
from configurator.model.evaluator import Configuration
from configurator.model.model import is_choice
from configurator.model.phrases import format_value, join_names, option_title
from configurator.reasoning.explain.trace import Trace, trace
from configurator.reasoning.goals import Goal
from configurator.render.details import HEADING
from configurator.render.rows import DECIDED, one_line
from configurator.render.styles import BAD, CAUTION, NAME, PLACE, Line
from configurator.render.traces import DECIDES, given_text, value_text
from configurator.render.wording import word_trace
from configurator.ui import actions
from configurator.ui.actions import Action
from configurator.ui.learn.outline import OVERRULED_MARK
from configurator.ui.learn.source import LIT_MARK

_STALE = (
    "drops a number that is out of range only after it has worked out the other options, "
    "so its first run can write values that go with the clamped number."
)
_MARKS = (
    (Text("[*] <M> (X)"), "The value of an option that you can set"),
    (Text("-*- -M- - -"), "The value of one that is hidden or held"),
    (Text("{*} {M}"), "Selected as a module, so it cannot be n"),
    (Text("=y", DECIDED), "Your line for the option: its user value"),
    (Text.assemble(("=y", DECIDED), OVERRULED_MARK), "A line that does not get its way"),
    (LIT_MARK, "A line of the source that decides the value"),
    (DECIDES, "In the trace, the rule that decides"),
)


def _releases(bench: Bench) -> dict[str, Configuration | None]:
    return {dialect: bench.in_dialect(dialect).configuration for dialect in bench.dialects}


def _value(configuration: Configuration, name: str) -> str:
    state = configuration.state(name)
    if configuration.model.options[name].is_logical:
        return state.chosen or state.value
    return format_value(configuration.model, name, state.value) if state.written else "no line"


def dissent(bench: Bench, name: str) -> str:
    """What other releases make of an option, if that is something else."""
    values = {
        dialect: _value(configuration, name)
        for dialect, configuration in _releases(bench).items()
        if configuration and name in configuration.model.options and not is_choice(name)
    }
    others: dict[str, list[str]] = {}
    for dialect, value in values.items():
        if value != values.get(bench.dialect):
            others.setdefault(value, []).append(dialect)
    return ", ".join(f"{value} in {join_names(dialects)}" for value, dialects in others.items())


def releases_text(bench: Bench, name: str | None) -> Iterator[RenderableType]:
    """The same text and the same lines, read by each release."""
    releases = _releases(bench)
    taking = {dialect: each for dialect, each in releases.items() if each}
    table = Table.grid(padding=(0, 2), expand=True)
    table.add_column(no_wrap=True)
    for _ in taking:
        table.add_column(ratio=1, overflow="fold")
    table.add_row("", *(Text(f"Linux {dialect}", HEADING) for dialect in taking))
    if name and all(name in each.model.options for each in taking.values()):
        _add_traces(table, list(taking.values()), name)
    _add_values(table, list(taking.values()))
    yield table
    for dialect, configuration in releases.items():
        if configuration is None:
            problem = bench.in_dialect(dialect).reading.problems[0]
            yield Text()
            yield Line(Text.assemble((f"{dialect} refuses the text. ", BAD), one_line(str(problem))))
    if stale := [dialect for dialect, each in taking.items() if as_conf_writes(each) is not each]:
        yield Text()
        yield Text(f"In {join_names(stale)}, conf {_STALE}", PLACE)


def _add_traces(table: Table, configurations: Sequence[Configuration], name: str) -> None:
    traces = [trace(configuration, name) for configuration in configurations]
    model = configurations[0].model

    def cell(found: Trace, rule: str) -> Text:
        step = next((step for step in found.steps if step.rule == rule), None)
        if step is None:
            return Text()
        given = given_text(model, found, step)
        return (
            Text.assemble(given, " ", DECIDES, " ", one_line(word_trace(found.configuration, step.remarks)))
            if step.decides
            else given
        )

    table.add_row(Text(one_line(option_title(model.options[name])), NAME))
    for rule in dict.fromkeys(step.rule for found in traces for step in found.steps):
        table.add_row(f"  {rule}", *(cell(found, rule) for found in traces))
    table.add_row()


def _add_values(table: Table, configurations: Sequence[Configuration]) -> None:
    shared = [
        option.name
        for option in configurations[0].model.stored_options()
        if all(option.name in each.model.options for each in configurations)
    ]
    rows = {name: [_value(each, name) for each in configurations] for name in shared}
    differing = {name: values for name, values in rows.items() if len(set(values)) > 1}
    table.add_row(Text("Differences", NAME), *([] if differing else [Text("none, with these lines", PLACE)]))
    for name, values in differing.items():
        table.add_row(Text(f"  {name}", CAUTION), *map(value_text, values))


def file_text(bench: Bench, configuration: Configuration) -> Iterator[RenderableType]:
    def yours(name: str, value: str) -> Text:
        line = one_line(dotconfig.line_for(configuration.model, name, value).rstrip())
        return (
            Text(line) if Goal(name, value).holds(configuration) else Text.assemble(line, " ", OVERRULED_MARK)
        )

    lines = [yours(name, value) for name, value in configuration.user.items()]
    after_header = (bench.written or "").splitlines()[4:]
    written = [
        Text(one_line(line), "" if configuration.model.project.prefix in line else PLACE)
        for line in after_header
    ]
    table = Table.grid(padding=(0, 2), expand=True)
    table.add_column(ratio=1, overflow="fold")
    table.add_column(ratio=1, overflow="fold")
    table.add_row(Text("Your lines", HEADING), Text("What conf --olddefconfig writes", HEADING))
    table.add_row(Text("\n").join(lines) or Text("none", PLACE), Text("\n").join(written))
    yield table
    if as_conf_writes(configuration) is not configuration:
        yield Text()
        yield Text(f"This release {_STALE}", PLACE)


def keys_text(groups: Mapping[str, Sequence[Action]]) -> Iterator[RenderableType]:
    def line(term: Text, meaning: str) -> Line:
        return Line(Text.assemble(term, " " * max(18 - len(term), 1), meaning), None, "  ", " " * 20)

    for heading, group in {**groups, "In any list": actions.MOTIONS}.items():
        yield Text(heading, HEADING)
        yield from (line(Text(" ".join(each.key_labels[:2]), NAME), each.description) for each in group)
        yield Text()
    yield Text("Marks", HEADING)
    yield from (line(mark, meaning) for mark, meaning in _MARKS)
