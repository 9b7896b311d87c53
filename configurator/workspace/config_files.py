"""Reading a .config or a fragment as people really have them: compressed, re-encoded, or edited by hand."""

import itertools
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, NamedTuple
from weakref import WeakKeyDictionary

from configurator.errors import ConfiguratorError
from configurator.language import limits
from configurator.language.diagnostics import Location, Message
from configurator.language.text import decode
from configurator.model import dotconfig
from configurator.model.model import Model
from configurator.model.values import is_valid
from configurator.workspace.files import read_bounded

STANDARD_INPUT = Path("-")

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma", b"BZh": "bz2"}
_KCONFIG_TEXT = re.compile(
    r'^[ \t]*((menu)?config[ \t]+\w+[ \t]*$|(mainmenu|menu|source)[ \t]+")', re.MULTILINE
)
_SETTING = re.compile(r"^[ \t]*+(\w++[ \t]*=|#[ \t]*\w+ is not set)", re.MULTILINE)
_HEADER = re.compile(r"(?:#.*\n){0,2}# Automatically generated.*\n(?:# .*\n){0,2}")
_MOST_WARNINGS = 20
_MOST_LINES = 1_000_000
_MOST_IN_A_DEFCONFIG = 500  # lines that turn an option off
_MOST_IN_A_FRAGMENT = 600
_LOOSE_UNSET = re.compile(r"\s*#\s*(\w+)\s+is\s+not\s+set\b(.*)", re.IGNORECASE)
_LOOSE_SETTING = re.compile(r"(\s*)(\w+)(\s*)=(\s*)(.*?)\s*")
_WORDS = dict.fromkeys(("yes", "true", "1", "on"), "y") | dict.fromkeys(("no", "false", "0", "off", ""), "n")

_LAST_READ: WeakKeyDictionary[Model, tuple[str, dotconfig.Reading]] = WeakKeyDictionary()


class ConfigFile(NamedTuple):
    path: Path
    text: str
    compressed: bool
    is_plain_utf8: bool = True  # with no byte-order mark

    @property
    def name(self) -> str:
        if self.path == STANDARD_INPUT:
            return "<stdin>"
        return str(self.path.relative_to(Path.cwd()) if self.path.is_relative_to(Path.cwd()) else self.path)

    @property
    def header(self) -> str:
        """The comments at the top of a generated file, or "" for any other file."""
        match = _HEADER.match(self.text, 0, 1000)
        return match[0] if match else ""

    @property
    def is_whole(self) -> bool:
        """Whether it has a line for every visible option, so that one without a line is new to it."""
        return bool(self.header) or self.text.count(" is not set\n") > _MOST_IN_A_DEFCONFIG

    @property
    def stands_alone(self) -> bool:
        """Whether it is a whole configuration or a defconfig, and not a fragment to lay over one."""
        return self.is_whole or "defconfig" in self.path.name or self.text.count("=") > _MOST_IN_A_FRAGMENT

    def read_in(self, model: Model) -> dotconfig.Reading:
        """Every command reads its configuration twice: to load it, and to report on that."""
        last = _LAST_READ.get(model)
        if last is None or last[0] != self.text:
            last = _LAST_READ[model] = self.text, dotconfig.read(self.text, model)
        return last[1]


def refuse_reading_twice(paths: Sequence[Path | None]) -> None:
    if paths.count(STANDARD_INPUT) > 1:
        raise ConfiguratorError("standard input can be read only once")


def read_config_file(path: Path) -> ConfigFile:
    file = read_text_file(path)
    refuse_unless_settings(file)
    return file


def refuse_unless_settings(file: ConfigFile) -> None:
    if not _SETTING.search(file.text) and re.search(r"^[ \t]*[^#\s]", file.text, re.MULTILINE):
        raise ConfiguratorError(f"{file.path} is not a configuration file: no line in it sets an option")


def read_unpacked(path: Path) -> tuple[bytes, bool]:
    """Also say whether the file was compressed."""
    try:
        data = sys.stdin.buffer.read(limits.FILE_BYTES + 1) if path == STANDARD_INPUT else read_bounded(path)
    except IsADirectoryError:
        raise ConfiguratorError(f"{path} is a folder, not a configuration file") from None
    except OSError as error:
        raise ConfiguratorError(f"cannot read {path}: {error.strerror}") from None
    compression = next((name for magic, name in _COMPRESSIONS.items() if data.startswith(magic)), None)
    if compression:
        data = _decompressed(data, compression, path)
    if len(data) > limits.FILE_BYTES:
        raise ConfiguratorError(f"cannot read {path}: it is larger than {limits.FILE_BYTES // 2**20} MiB")
    return data, compression is not None


def read_text_file(path: Path) -> ConfigFile:
    data, is_compressed = read_unpacked(path)
    text = decode(data)
    if text.count("\n") > _MOST_LINES:
        raise ConfiguratorError(f"cannot read {path}: it has more than {_MOST_LINES:,} lines")
    if "\0" in text:
        raise ConfiguratorError(f"{path} is a binary file, not a configuration file")
    if _KCONFIG_TEXT.search(text, 0, 20_000):
        raise ConfiguratorError(f"{path} is a Kconfig file, not a configuration file: open it with -C")
    # Decoding it as nothing but UTF-8 must give the same words.
    is_plain = (data.isascii() and b"\0" not in data) or data.decode(errors="ignore").split() == text.split()
    return ConfigFile(path, text, is_compressed, is_plain)


def _decompressed(data: bytes, compression: str, path: Path) -> bytes:
    import importlib
    import io

    try:
        file: IO[bytes] = importlib.import_module(compression).open(io.BytesIO(data))
        return file.read(limits.FILE_BYTES + 1)
    except Exception as error:  # each of the three has errors of its own
        raise ConfiguratorError(f"cannot unpack {path}: {error}") from None


def warn_briefly(file: ConfigFile, warnings: Iterator[str], warn: Callable[[str], None]) -> None:
    for text in itertools.islice(warnings, _MOST_WARNINGS):
        warn(text)
    if rest := sum(1 for _ in warnings):
        warn(f"{file.name}: {rest} more lines like these")


def doubtful_lines(file: ConfigFile, reading: dotconfig.Reading, model: Model) -> Iterator[Message]:
    """The lines that conf ignores or misreads, with what was probably meant. We read them as it does."""
    prefix, file_name = model.project.prefix, file.name
    first_set: dict[str, int] = {}
    complaints = dict(reading.warnings)
    plain = re.compile(rf"{re.escape(prefix)}([^=]+)=[ym]|# {re.escape(prefix)}(\S+) is not set")
    folded: dict[str, str] = {}
    for number, line in enumerate(reading.text.split("\n"), 1):
        if not line:
            continue
        match = plain.fullmatch(line)
        if match and number not in complaints and (match[1] or match[2]) in model.types:
            first_set.setdefault(match[1] or match[2], number)
            continue
        at = Location(file_name, number)
        setting = _loosely_read(line)
        if setting is None:
            if number in complaints and line.strip() and not line.lstrip().startswith("#"):
                yield Message("warning", f"ignored, for it sets no option: {line.strip()[:80]}", at)
            continue
        name = setting[0][len(prefix) :] if setting[0].upper().startswith(prefix) else setting[0]
        if name not in model.types:
            folded = folded or {each.upper(): each for each in model.types}
            name = folded.get(name.upper(), name)
        if model.type_of(name) == "unknown":
            continue
        if advice := _advice(line, name, setting[1], model):
            yield Message("warning", advice, at)
        elif first_set.setdefault(name, number) != number:
            winner = "that" if model.dialect.first_line_wins else "the later"
            is_repeated = model.dialect.written_per_definition and len(model.options[name].definitions) > 1
            was_renamed = model.project.renames and _has_former_name(file, (first_set[name], number), name)
            if not (is_repeated or was_renamed):
                yield Message(
                    "warning", f"{name} was already set on line {first_set[name]}; {winner} line wins", at
                )


def _has_former_name(file: ConfigFile, numbers: Iterable[int], name: str) -> bool:
    """In an older generated file, two options that have since become one each have a line."""
    lines = file.text.split("\n") if file.header else []
    return bool(lines) and any(not re.search(rf"_{re.escape(name)}\b", lines[each - 1]) for each in numbers)


def _loosely_read(line: str) -> tuple[str, str | None] | None:
    """The name and value that a person would see in a line. The value None is "is not set"."""
    if match := _LOOSE_UNSET.fullmatch(line):
        return match[1], None
    match = _LOOSE_SETTING.fullmatch(line.removeprefix("export "))
    return (match[2], match[5]) if match else None


def _advice(line: str, name: str, written: str | None, model: Model) -> str | None:
    option = model.options[name]
    if written is None and not option.is_logical:
        return None
    meant = meant_value(option.type, "n" if written is None else written)
    taken = dict(dotconfig.read(line, model).lines).get(name)
    if taken is not None and line == dotconfig.line_for(model, name, taken).rstrip("\n"):
        return None
    if taken is not None and meant in (taken, None) and (meant or not option.is_logical):
        clean = dotconfig.line_for(model, name, taken).strip()
        has_tail = "#" in line.removeprefix(clean) and written is not None
        return (
            f"the trailing comment is dropped here, but other tools may keep it; write: {clean}"
            if has_tail
            else None
        )
    fate = "ignored" if taken is None else f"read as {name}={taken}"
    if meant is None:
        return f"{fate}: '{(written or '')[:80]}' is not a value for {name}, which is of type {option.type}"
    return f"{fate}, as in the build; probably meant: {dotconfig.line_for(model, name, meant).strip()}"


def meant_value(kind: str, written: str) -> str | None:
    if kind == "string":
        if quoted := re.fullmatch(r"""(["'“])(.*?)["'”](\s*#.*)?""", written):
            return re.sub(r"\\(.)", r"\1", quoted[2])
        return re.sub(r"\s+#.*", "", written).strip('"')
    bare = written.partition("#")[0].strip().strip("\"'")
    if kind in ("bool", "tristate"):
        bare = _WORDS.get(bare.lower(), bare.lower())
    return bare if is_valid(kind, bare) else None
