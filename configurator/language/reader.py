"""From a root Kconfig file to one stream of statements, following `source` and expanding macros."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, dropwhile, islice, pairwise, repeat
from operator import itemgetter
from typing import cast

from configurator.errors import ConfiguratorError
from configurator.language import limits
from configurator.language import statements as st
from configurator.language.diagnostics import KconfigError, Location, Message
from configurator.language.dialect import Dialect
from configurator.language.expressions import Quoted
from configurator.language.file_lines import MAY_ASSIGN, PATH_CHARACTER, FileParser
from configurator.language.host import Host
from configurator.language.macros import Expander, Variable, Variables, naming_options
from configurator.language.parser import parse_line, parse_lines
from configurator.language.text import decode, ends_within_statement, logical_lines
from configurator.language.waiting import result_of

_PLAIN_ASSIGNMENT = re.compile(r"([\w-]+)[ \t]*([:+]?=)[ \t]*(.*)")
_CONFIGURATION = re.compile(r"^(CONFIG_\w+=|# CONFIG_\w+ is not set)", re.MULTILINE)
_ENTRY = re.compile(r"^\s*(config|menuconfig|source)\s", re.MULTILINE)
_BLOCK_END = re.compile(r"end(if|menu|choice)\b")
_SOURCE_VARIANTS = ("source", "rsource", "osource", "orsource", "gsource", "grsource")
_PROBE_THREADS = 8


class RecursiveInclusionError(KconfigError):
    def __init__(self, path: str, sourced_at: list[Location]) -> None:
        chain = "".join(f"\n  included from: {at}" for at in reversed(sourced_at))
        super().__init__(sourced_at[-1], f"{path} sources itself{chain}")
        self.path = path
        self.sourced_at = sourced_at


class RepeatedInclusionError(KconfigError):
    def __init__(self, path: str, first: Location, again: Location, refusal: str) -> None:
        super().__init__(again, f"{path} is sourced twice, {refusal}\n  first from: {first}")
        self.path = path
        self.first = first


class UnreadableSourceError(KconfigError):
    pass


class Reader:
    def __init__(self, host: Host, dialect: Dialect) -> None:
        self.files: dict[str, Location | None] = {}  # each with the line that first sourced it
        self.environment_read: dict[str, str | None] = {}
        self.host = host
        self.dialect = dialect
        self._variables: Variables = {}
        self._file_parser = FileParser(dialect)
        self._lines: list[tuple[Location, st.Statement | str, str | None]] = []
        self._texts: dict[int, str] = {}  # by place, the lines that are yet to be parsed
        self._expanding: dict[int, tuple[Expander, Future[str] | Future[Variable]]] = {}
        self._failed = False  # whether one of those has ended in an error
        self._sourced = 0
        self._statements = 0
        self._sources: dict[str, st.Statement | None] = {}
        self._source_keywords = _SOURCE_VARIANTS if dialect.source_variants else "source"
        self._pool = ThreadPoolExecutor(_PROBE_THREADS)

    def read(self, root: str) -> Iterator[st.ParsedLine]:
        try:
            self._read_file(root, [])
            parsed = self._parse_new({})
            self._await_probes()
            parsed |= self._parse_new(parsed)
            parsed |= self._naming_options(parsed)
        finally:
            self._pool.shutdown(wait=False, cancel_futures=True)
        for place, text in self._texts.items():
            at, _, help_text = self._lines[place]
            self._lines[place] = at, parsed.get(text, ""), help_text
        return cast(Iterator[st.ParsedLine], filter(itemgetter(1), self._lines))

    def getenv(self, name: str) -> str | None:
        value = self.environment_read[name] = self.host.environment.get(name)
        return value

    def substitute_options(self, text: str) -> str:
        """Before macros, `$NAME` in a path or in the title stood for an option's value."""
        if self.dialect.macros:
            return text
        return re.sub(r"\$(\w*)", lambda match: self._early_value(match[1]), text)

    def _read_file(self, path: str, sourced_at: list[Location]) -> None:
        if self._failed:
            # There is no point in reading on after an `$(error-if)`, such as that for a missing compiler.
            self._await_probes()
        whole = self._text_of(path, sourced_at)
        file = self._parsed_file(path, whole)
        lines = zip(map(Location, repeat(path), file.numbers), file.contents, file.help_texts, strict=True)
        for before, place in pairwise([-1, *file.pending]):
            self._lines += islice(lines, place - before - 1)
            at, content, help_text = next(lines)
            source = self._note_text(content, at) if isinstance(content, str) else content
            self._lines.append((at, content, help_text))
            if isinstance(source, st.Source):
                for each in self._files_named(source, at):
                    self._read_file(each, [*sourced_at, at])
        self._lines += lines
        if not self.dialect.spliced_lines and ends_within_statement(whole):
            self._judge_unfinished(Location(path, whole.count("\n") + 1), is_root=not sourced_at)

    def _parsed_file(self, path: str, whole: str) -> st.FileLines:
        """A file's statements are counted before any is looked at, so that too many are refused soon."""
        room = limits.STATEMENTS - self._statements
        file = self.host.recall(path)
        if file is None or len(file.numbers) > room:
            lines = list(islice(logical_lines(whole, self.dialect.spliced_lines), room + 1))
            if len(lines) > room:
                at = Location(path, lines[room][0])
                raise KconfigError(at, f"more than {limits.STATEMENTS:,} statements")
            self.host.remember(path, file := self._file_parser.parse(lines))
        self._statements += len(file.numbers)
        return file

    def _note_text(self, text: str, at: Location) -> st.Statement | None:
        """Make the next line ready for the parser. Only one that may be a `source` is parsed at once."""
        if len(text) > limits.LINE_CHARACTERS:
            raise KconfigError(at, f"a statement of over {limits.LINE_CHARACTERS:,} characters")
        if not self.dialect.path_characters:
            text = self._without_path_characters(text, at)
        if self.dialect.macros:
            text = self._apply_macros(text, at)
        self._texts[len(self._lines)] = text
        if text.startswith(self._source_keywords) and text not in self._sources:
            self._sources[text] = parse_line(text, at, _ignore)
        return self._sources.get(text)

    def _files_named(self, source: st.Source, at: Location) -> list[str]:
        """List the files to read. A name that has to match and does not is listed, so that it is refused."""
        named = self.substitute_options(source.path)
        if self.dialect.source_variants:
            named = posixpath.join(posixpath.dirname(at.file), named) if source.is_relative else named
            return self.host.glob(named) or ([] if source.is_optional else [named])
        if self.dialect.reversed_globs:
            found = self.host.glob(named)
            if not found and "*" not in named:
                found = self.host.glob(posixpath.join(posixpath.dirname(at.file), named)) or [named]
            return found[::-1]
        return self.host.glob(named) if self.dialect.source_globs else [named]

    def _judge_unfinished(self, end: Location, *, is_root: bool) -> None:
        """conf supplies a missing last newline, but only after it has left the file."""
        if is_root and not self.dialect.unfinished_root:
            raise KconfigError(end, f"a last line with no newline, {self.dialect.refusal('unfinished_root')}")
        at, last, _ = self._lines[-1]
        text = f"end{last.block}" if isinstance(last, st.End) else self._texts.get(len(self._lines) - 1, "")
        if not is_root and at.file == end.file and (closing := _BLOCK_END.match(text)):
            raise KconfigError(
                at, f"'{closing[0]}' needs a newline after it, or it counts as in another file"
            )
        if self.dialect.macros:
            self.host.report(Message("warning", "no new line at end of file", end))

    def _text_of(self, path: str, sourced_at: list[Location]) -> str:
        def refusal(reason: str, kind: type[KconfigError] = KconfigError) -> ConfiguratorError:
            return kind(sourced_at[-1], reason) if sourced_at else ConfiguratorError(reason)

        if any(at.file == path for at in sourced_at):
            raise RecursiveInclusionError(path, sourced_at)
        if len(sourced_at) > limits.SOURCE_DEPTH:
            raise refusal(f"`source` nested more than {limits.SOURCE_DEPTH} deep")
        self._sourced += bool(sourced_at)
        if self._sourced > limits.SOURCES:
            raise refusal(f"more than {limits.SOURCES:,} `source` statements")
        if (first := self.files.get(path)) and not self.dialect.repeated_source:
            raise RepeatedInclusionError(path, first, sourced_at[-1], self.dialect.refusal("repeated_source"))
        self.files.setdefault(path, sourced_at[-1] if sourced_at else None)
        try:
            text = decode(self.host.open(path))
        except OSError as error:
            raise refusal(f'can\'t open file "{path}": {error.strerror}', UnreadableSourceError) from None
        if "\0" in text:
            raise refusal(f"{path} is a binary file, not Kconfig text")
        if not sourced_at and _CONFIGURATION.search(text) and not _ENTRY.search(text):
            raise refusal(f"{path} is a configuration file, not Kconfig text: open it with --config")
        return text

    def _without_path_characters(self, text: str, at: Location) -> str:
        """When paths came to need quotes, . and / stopped being part of a word."""
        if text.startswith("source") or MAY_ASSIGN.match(text):
            return text
        pieces, position = [], 0
        while stray := PATH_CHARACTER.match(text, position):
            self.host.report(Message("warning", f"ignoring unsupported character '{stray[1]}'", at))
            pieces.append(stray[0][:-1])
            position = stray.end()
        return " ".join([*pieces, text[position:]]).lstrip()

    def _apply_macros(self, text: str, at: Location) -> str:
        """What is left of a line for the parser: nothing while its probes run, or if it ends no entry."""
        assignment = None
        if MAY_ASSIGN.match(text):
            assignment = self._as_assignment(text, at)
        if not assignment and "$" not in text:
            return text
        expander = Expander(at, self._variables, self.host, self.getenv, self.dialect)
        if self.host.independent_commands and not assignment and not text.startswith(self._source_keywords):
            expansion = self._pool.submit(expander.expand_line, text)
            expansion.add_done_callback(self._note_failure)
            self._expanding[len(self._lines)] = expander, expansion
            return ""
        if self.host.independent_commands and assignment and _can_wait(assignment):
            variable = self._pool.submit(expander.value_of, assignment)
            self._variables = {**self._variables, assignment.name: variable}
            self._expanding[len(self._lines)] = expander, variable
            return text
        try:
            if not assignment:
                return expander.expand_line(text)
            self._variables = expander.assign(assignment)
            return "" if self.dialect.free_structure else text
        finally:
            self._report(expander)

    @staticmethod
    def _as_assignment(text: str, at: Location) -> st.Assignment | None:
        if plain := _PLAIN_ASSIGNMENT.fullmatch(text):
            return st.Assignment(*plain.groups())
        try:
            statement = parse_line(text, at, _ignore)
        except KconfigError:
            return None
        return statement if isinstance(statement, st.Assignment) else None

    def _note_failure(self, expansion: Future[str]) -> None:
        if not expansion.cancelled() and expansion.exception():
            self._failed = True

    def _await_probes(self) -> None:
        for index, (expander, expansion) in self._expanding.items():
            try:
                if isinstance(text := result_of(cast(Future[object], expansion)), str):
                    self._texts[index] = text
            finally:
                self._report(expander)

    def _parse_new(self, parsed: Mapping[str, st.Statement]) -> dict[str, st.Statement]:
        distinct: dict[str, Location] = {}
        for place, text in self._texts.items():
            if text not in parsed and text not in distinct and text:
                distinct[text] = self._lines[place][0]
        return parse_lines(distinct, self.host.report, forgiving=not self.dialect.spliced_lines)

    def _naming_options(self, parsed: Mapping[str, st.Statement]) -> dict[str, st.Statement]:
        """Parse again the lines in which a macro gave an option's name. Only now are all names known."""
        statements = chain(parsed.values(), map(itemgetter(1), self._lines))
        defined = {each.name for each in statements if type(each) is st.Config}
        plain = {text: naming_options(text, defined) for text in parsed if "\0" in text}
        again = {
            text: parse_line(new, Location("", 0), _ignore) for text, new in plain.items() if new != text
        }
        return {text: statement for text, statement in again.items() if statement}

    def _report(self, expander: Expander) -> None:
        for message in expander.messages:
            self.host.report(message)

    def _early_value(self, name: str) -> str:
        """An option's value while the model is still being read: its variable, or its plain default."""
        statements = (
            parse_line(content, at, _ignore) if isinstance(content, str) else content
            for at, content, _ in self._lines
        )
        start = st.Config(name, is_menu=False)
        for statement in islice(dropwhile(lambda each: each != start, statements), 1, None):
            match statement:
                case st.Flag("option env", str(variable)) if not self.dialect.early_syntax:
                    return self.getenv(variable) or ""
                case st.Default(_, Quoted(value), None):
                    return value
                case st.Config() | st.Choice() | st.Titled():
                    break
        return ""


def _can_wait(assignment: st.Assignment) -> bool:
    """Whether it may run a command, and we know without that which variable it sets."""
    return assignment.operator == ":=" and "$(" in assignment.value and "$" not in assignment.name


def _ignore(message: Message) -> None:
    """For lines that are parsed again later, when their warnings count."""
