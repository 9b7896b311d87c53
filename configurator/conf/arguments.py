"""conf's command line: GNU options in any order, abbreviated at will, and a bad one is only remarked on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from configurator.conf.console import StopError, complain, say

PROGRAM = "configurator conf"

_MODES = {
    "oldaskconfig": "Ask every question. This is the default.",
    "oldconfig": "Ask about the options that .config lacks.",
    "syncconfig": "As oldconfig, then update the files that a build reads.",
    "defconfig": "Start from FILE, with defaults for the rest.",
    "savedefconfig": "Write to FILE what differs from the defaults.",
    "allnoconfig": "Answer n wherever possible.",
    "allyesconfig": "Answer y wherever possible.",
    "allmodconfig": "Answer m wherever possible, and else y.",
    "alldefconfig": "Take every default.",
    "randconfig": "Answer at random.",
    "listnewconfig": "List the options that .config lacks.",
    "helpnewconfig": "Show the help of those options.",
    "olddefconfig": "Give those options their defaults.",
    "yes2modconfig": "Turn y into m.",
    "mod2yesconfig": "Turn m into y.",
    "mod2noconfig": "Turn m into n.",
}
_WITH_FILE = ("defconfig", "savedefconfig")
_LONG_OPTIONS = ("help", "silent", *_MODES)
# Makefiles before 4.19 ask for these. Like --dialect, they cannot be abbreviated.
_FORMER_NAMES = {"silentoldconfig": "syncconfig", "oldnoconfig": "olddefconfig"}


@dataclass
class Arguments:
    mode: str = "oldaskconfig"
    file: str = ""  # of defconfig and savedefconfig
    silent: bool = False
    sync: bool = False
    dialect: str | None = None
    operands: list[str] = field(default_factory=list)


def parse(words: Sequence[str]) -> Arguments:
    arguments = Arguments()
    for name, value in _options(iter(words), arguments.operands):
        if name == "help":
            say(_usage())
            raise StopError
        if name == "dialect":
            arguments.dialect = value
        elif name == "silent":
            arguments.silent = True
        else:
            arguments.mode, arguments.file = name, value
            if name == "syncconfig":
                arguments.sync = arguments.silent = True
    if not arguments.operands:
        complain(f"{PROGRAM}: Kconfig file missing\n")
        say(_usage())
        raise StopError
    return arguments


def _options(words: Iterator[str], operands: list[str]) -> Iterator[tuple[str, str]]:
    for word in words:
        if word == "--":
            operands.extend(words)
        elif word.startswith("--"):
            yield from _long_option(word, words)
        elif word.startswith("-") and word != "-":
            for letter in word[1:]:
                if letter in "hs":
                    yield "help" if letter == "h" else "silent", ""
                else:
                    _remark(f"invalid option -- '{letter}'")
        else:
            operands.append(word)


def _long_option(word: str, rest: Iterator[str]) -> Iterator[tuple[str, str]]:
    typed, equals, attached = word[2:].partition("=")
    typed = _FORMER_NAMES.get(typed, typed)
    names = [typed] if typed == "dialect" else [name for name in _LONG_OPTIONS if name.startswith(typed)]
    if typed in names:
        names = [typed]
    if not names:
        _remark(f"unrecognized option '{word}'")
    elif len(names) > 1:
        _remark(f"option '{word}' is ambiguous; possibilities:" + "".join(f" '--{name}'" for name in names))
    elif names[0] in (*_WITH_FILE, "dialect"):
        value = attached if equals else next(rest, None)
        if value is None:
            _remark(f"option '--{names[0]}' requires an argument")
        else:
            yield names[0], value
    elif equals:
        _remark(f"option '--{names[0]}' doesn't allow an argument")
    else:
        yield names[0], ""


def _remark(text: str) -> None:
    complain(f"{PROGRAM}: {text}\n")


def _usage() -> str:
    rows = {
        "-h, --help": "Show this message.",
        "-s, --silent": "Do not say which files are read and written.",
        "--dialect VERSION": "Behave as this Linux's conf.  [default: the tree's]",
        **{f"--{mode}{' FILE' if mode in _WITH_FILE else ''}": text for mode, text in _MODES.items()},
    }
    table = "".join(f"  {option:22}{text}\n" for option, text in rows.items())
    example = f"Example:\n  {PROGRAM} --olddefconfig Kconfig\n"
    return f"Usage: {PROGRAM} [options] <kconfig-file>\n\n{table}\n{example}"
