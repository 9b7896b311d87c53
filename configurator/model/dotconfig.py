"""Reading and writing .config exactly as conf does."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple, cast

from configurator.language.dialect import Dialect
from configurator.language.expressions import Atom, Quoted, quote
from configurator.language.text import unescape
from configurator.model import marked_files, marks, python_numbers, renames, values
from configurator.model.evaluator import Configuration
from configurator.model.model import Entry, Model, Option, is_choice
from configurator.model.user_values import Assignment, UserValues
from configurator.model.values import LETTERS, M, N, Y

_STRING = re.compile(r'"((?:[^"\\]|\\.)*+)"')
_SETTLING_ROUNDS = 10


class Reading(NamedTuple):
    lines: list[Assignment]
    warnings: list[tuple[int, str]]  # by line number, in conf's words
    unknown: list[tuple[int, str, str]]  # line number, name and text of the value
    invalid: list[tuple[int, str, str]]  # the same, where the option's type has no such value
    line_numbers: dict[str, int]  # of the last line that sets each option
    marked: dict[str, str]  # the values that are marked as defaults, which no other field has
    text: str  # the lines that the user has set, each where it stands


def read(text: str, model: Model) -> Reading:
    if not model.dialect.default_marks:
        return _read_plain(text, model)
    own, marked = (_read_plain(part, model) for part in marked_files.split(text, model))
    own.marked.update(marked.lines)
    for number, name, written in marked.invalid:
        # A bad number takes an earlier line's place, and then fails to take the default's.
        if model.options[name].is_number and written != "n" and number > marked.line_numbers.get(name, 0):
            own.marked.pop(name, None)
            if written == "y" and name in model.choice_of:  # the tool looks for y in members of any type
                own.marked[name] = written
    # Once a member is marked, it also takes the y of an unmarked number for a marked one.
    choices = {model.choice_of.get(name) for name in own.marked} - {None}
    for _, name, written in own.invalid:
        if written == "y" and model.options[name].is_number and model.choice_of.get(name) in choices:
            own.marked[name] = written
    return own


def _read_plain(text: str, model: Model) -> Reading:
    reading = Reading([], [], [], [], {}, {}, text)
    dialect = model.dialect
    prefix = model.project.prefix
    unset = re.compile(
        rf"# {re.escape(prefix)}([^ ]*) is not set{'$' if model.dialect.strict_not_set else ''}"
    )
    types = model.types
    seen = reading.line_numbers
    for number, line in enumerate(text.split("\n"), 1):
        line = line.rstrip() if dialect.library_files else line.removesuffix("\r")
        if line.startswith("#"):
            if not (match := unset.match(line)):
                continue
            name, written = match[1], "n"
            if types.get(name) == "string":
                continue
        elif line.startswith(prefix) and "=" in line:
            name, _, written = line[len(prefix) :].partition("=")
        else:
            if line:
                reading.warnings.append((number, f"unexpected data: {line}"))
            continue
        if name not in types or is_choice(name):
            reading.unknown.append((number, name, written))
            continue
        if dialect.first_line_wins and (
            name in seen or (written[:1] == "y" and _has_pick(reading, model, name))
        ):
            reading.warnings.append((number, f"trying to reassign symbol {name}"))
            continue
        if name in seen:
            reading.warnings.append((number, f"override: reassigning to symbol {name}"))
        value = _parse_value(types[name], written, dialect)
        if value is not None:
            seen[name] = number
            reading.lines.append((name, value))
            continue
        reading.invalid.append((number, name, written))
        if types[name] not in ("string", "unknown"):
            reading.warnings.append((number, f"symbol value '{written}' invalid for {name}"))
        elif types[name] == "string" and written.startswith('"'):
            reading.warnings.append((number, "invalid string found"))
    return reading


def _has_pick(reading: Reading, model: Model, name: str) -> bool:
    members = model.options[model.choice_of[name]].members if name in model.choice_of else ()
    return any((member, "y") in reading.lines for member in members if member in reading.line_numbers)


def _parse_value(kind: str, written: str, dialect: Dialect) -> str | None:
    if kind in ("bool", "tristate"):
        letter = written[:1]
        return letter if letter in ("n", "y") or (letter == "m" and kind == "tristate") else None
    if kind == "string" and dialect.raw_strings:
        return written[1:-1] if written[:1] == written[-1:] == '"' else None
    if kind == "string":
        match = _STRING.match(written)
        return unescape(match[1]) if match else None
    if not values.is_readable(kind, written, dialect):
        return None
    return python_numbers.normalised(written) if kind == "float" else written


def load(text: str, model: Model) -> Configuration:
    reading = read(text, model)
    configuration = Configuration(model, UserValues(model, reading.lines))
    if not (reading.marked and model.project.keeps_old_defaults):
        return configuration
    return marks.keeping(configuration, reading.marked, marks.outdated(configuration, reading.marked))


def line_for(model: Model, name: str, value: str) -> str:
    return _line(model, model.types[name], name, value)


def _line(model: Model, kind: str, name: str, value: str) -> str:
    prefix = model.project.prefix
    if value == "n" and kind in ("bool", "tristate"):
        return f"# {prefix}{name} is not set\n"
    if kind == "string":
        value = f'"{value}"' if model.dialect.raw_strings else quote(value)
    return f"{prefix}{name}={value}\n"


def saved_value(configuration: Configuration, name: str) -> str | None:
    """The value in an option's line, or None if it gets no line."""
    state = configuration.state(name)
    if not configuration.dialect.all_written:
        return state.value if state.written else None
    option = configuration.model.options[name]
    return always_written(option, state.value, bool(state.visibility)) if option.is_stored else None


def always_written(option: Option, value: str, is_visible: bool) -> str:
    """Spell a value as a conf does that writes a line for every option."""
    if option.type == "hex" and is_visible and value[:2].lower() not in ("0x", ""):
        return f"0x{value}"
    return value or "0" * option.is_number


def without_hidden_values(configuration: Configuration) -> Configuration:
    """Where every option has a line, those of the hidden ones say nothing of what the user wants."""
    if not configuration.dialect.all_written:
        return configuration
    hidden = [name for name in configuration.user if configuration.state(name).visibility == N]
    return configuration.with_edits((name, None) for name in hidden)


def _saved_line(configuration: Configuration, name: str, value: str) -> str:
    model = configuration.model
    line = line_for(model, name, value)
    has_mark = model.dialect.default_marks and marks.is_marked(configuration, model.options[name])
    return f"{marks.MARK}\n{line}" if has_mark else line


def header(model: Model) -> str:
    if model.project.header is not None or model.dialect.library_files:
        return model.project.header or ""
    return f"#\n# Automatically generated file; DO NOT EDIT.\n# {model.title}\n#\n"


def write(configuration: Configuration) -> str:
    model = configuration.model
    lines = [header(model)]
    written = set()
    for entry, entering in _tour(model, model.entries[0]):
        if entry.option:
            value = saved_value(configuration, entry.option)
            if value is not None and (entry.option not in written or model.dialect.written_per_definition):
                written.add(entry.option)
                if lines[-1].startswith("# end of "):
                    lines.append("\n")
                lines.append(_saved_line(configuration, entry.option, value))
            elif lines[-1].startswith("# end of ") and _is_untyped_candidate(configuration, entry.option):
                lines.append("\n")
        elif configuration.shows(entry):
            if entering:
                lines.append(f"\n#\n# {entry.prompt}\n#\n")
            elif model.dialect.end_of_comments and (entry.children or model.dialect.end_of_empty_menu):
                lines.append(f"# end of {entry.prompt}\n")
    if model.project.renames:
        lines.append(renames.block(configuration, partial(_line, model)))
    return "".join(lines)


def _is_untyped_candidate(configuration: Configuration, name: str) -> bool:
    """conf means to write such a member, and gets as far as the blank line before it."""
    model = configuration.model
    choice = model.choice_of.get(name)
    if choice is None or model.types[name] != "unknown" or model.dialect.library_files:
        return False
    return configuration.level(choice) == Y and name in configuration.candidates(model.options[choice])


def _tour(model: Model, parent: Entry) -> Iterator[tuple[Entry, bool]]:
    """Each entry as it is entered, and each menu again as it is left."""
    for child in parent.children:
        entry = model.entries[child]
        yield entry, True
        if entry.children:
            yield from _tour(model, entry)
        if entry.kind == "menu":
            yield entry, False


def saved_lines(configuration: Configuration) -> list[Assignment]:
    """The user values that saving and loading again would leave."""
    lines = (
        (option, saved_value(configuration, option.name)) for option in configuration.model.stored_options()
    )
    return [
        (option.name, value)
        for option, value in lines
        if value is not None
        and (option.is_logical or values.is_readable(option.type, value, configuration.dialect))
    ]


def without_former_names(configuration: Configuration) -> Configuration:
    """Drop the lines of transitional options, as saving does. Visible successors keep their values."""
    model, user = configuration.model, configuration.user
    former = [name for name in model.transitional if name in user]
    heirs = (each.name for name in former for each in model.successors(name) if each.name not in user)
    kept = [(name, configuration.value(name)) for name in heirs if configuration.state(name).visibility]
    return configuration.with_edits([*kept, *((name, None) for name in former)]) if former else configuration


def once_saved(configuration: Configuration, names: Iterable[str]) -> Configuration:
    """Get a configuration in which these options are as saving leaves them. That is seldom another one."""
    model = configuration.model
    if configuration.user.old_defaults:
        return settled(configuration)
    for name in model.upstream(*names):
        state = configuration.state(name)
        is_lifted = state.level > state.visibility > N or (
            name in model.choice_of and state.level > state.visibility
        )
        if is_lifted or (
            model.is_scalar(name)
            and state.written
            and not values.is_readable(model.types[name], state.value, model.dialect)
        ):
            return settled(configuration)
    return configuration


def settled(configuration: Configuration) -> Configuration:
    """The configuration after conf has read and written it until nothing changes.

    That is nearly always the same one. It differs where a default lifts an option above its prompt's
    visibility, for the value is then capped as soon as it is read back.
    """
    if configuration.dialect.default_marks:
        return settled_by(partial(load, model=configuration.model), configuration)
    lines = saved_lines(configuration)
    if lines == list(configuration.user.items()):
        return configuration
    for _ in range(_SETTLING_ROUNDS):
        model = configuration.model
        configuration = Configuration(model, UserValues(model, lines), configuration.toolchain)
        previous, lines = lines, saved_lines(configuration)
        if lines == previous:
            break
    return configuration


def settled_by(read_back: Callable[[str], Configuration], configuration: Configuration) -> Configuration:
    """As `settled`, for files whose text says more than their values do."""
    text = write(configuration)
    for _ in range(_SETTLING_ROUNDS):
        again = read_back(text)
        configuration = Configuration(again.model, again.user, configuration.toolchain)
        previous, text = text, write(configuration)
        if text == previous:
            break
    return configuration


def write_minimal(configuration: Configuration) -> str:
    """What `savedefconfig` writes: the values that differ from what conf takes to be the default."""
    saved = (
        option for option in configuration.model.stored_options() if is_worth_saving(configuration, option)
    )
    lines = [
        (entry, _saved_line(configuration, option.name, configuration.value(option.name)))
        for option in saved
        for entry in _saved_at(configuration, option)
    ]
    return "".join(line for _, line in sorted(lines))


def _saved_at(configuration: Configuration, option: Option) -> Iterator[int]:
    """At its first definition. conf decides a new choice afresh whenever it evaluates a hidden member,
    and then forgets which members it has saved, so one with a later definition is saved again."""
    entries = [definition.entry for definition in option.definitions]
    yield entries[0]
    if option.choice and configuration.dialect.new_choices and len(entries) > 1:
        model = configuration.model
        hidden = set(model.options[option.choice].members) - set(
            configuration.candidates(model.options[option.choice])
        )
        decided_at = [_first_needed_at(model, member) for member in hidden]
        for earlier, later in itertools.pairwise(entries):
            if any(earlier < entry < later for entry in decided_at):
                yield later


def _first_needed_at(model: Model, name: str) -> int:
    """The first entry whose option is this one or reads it, however indirectly."""
    found = model.downstream(name)
    options = (model.options[each] for each in found)
    return (
        0
        if model.modules in found
        else min(each.definitions[0].entry for each in options if each.is_stored or each.name == name)
    )


def is_worth_saving(configuration: Configuration, option: Option) -> bool:
    state = configuration.state(option.name)
    selected = N if option.choice else configuration.selected(option)
    is_fixed = state.visibility <= selected and not (option.choice and configuration.dialect.library_files)
    if not state.written or is_fixed or state.value == assumed_default(configuration, option):
        return False
    if option.choice and option.type == "bool" and state.level == Y:
        choice = configuration.model.options[option.choice]
        default = configuration.default_member(choice, configuration.candidates(choice))
        return "optional" in choice.flags or option.name != default
    return True


def assumed_default(configuration: Configuration, option: Option) -> str:
    """Not quite the value without a user value: conf takes a shortcut here, and so must we."""
    dialect = configuration.dialect
    if not option.is_logical and dialect.library_files:
        own = (each for each in configuration.user.defaults_of(option) if each.keyword == "default")
        active = (each.value for each in own if configuration.all_of(each.conditions))
        return configuration.copied_text(cast(Atom, next(active, Quoted(""))))
    if not option.is_logical:
        text = configuration.default_text(option) or values.blank(option.type, dialect)
        return (
            configuration.clamped(option, text, by_itself=True) if dialect.clamped_default_omitted else text
        )
    level = configuration.default_level(configuration.active_default(option))
    if option.choice:
        return LETTERS[Y if level == M and option.type == "bool" else level]
    level = configuration.promoted(option, max(level, configuration.selected(option)))
    return LETTERS[max(level, configuration.implied(option))]
