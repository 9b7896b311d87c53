"""The differences between releases of `conf`, as named switches. docs/dialects.md explains each."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from msgspec import Struct

from configurator.errors import ConfiguratorError

Version = tuple[int, ...]


class Dialect(Struct, frozen=True):
    name: str

    # Syntax that came
    macros: bool
    modules_keyword: bool
    transitional: bool
    depends_on_if: bool
    def_int: bool

    # Syntax that went
    boolean_keyword: bool
    option_env: bool
    unquoted_source: bool
    visible_first: bool
    unquoted_text: bool
    source_in_choice: bool
    dashed_help: bool
    option_keyword: bool
    named_choice: bool
    unfinished_root: bool
    optional_choice: bool
    typed_choice: bool
    sloppy_entries: bool
    repeated_source: bool
    repeated_member: bool
    recursion_tolerated: bool

    # Evaluation
    numeric_comparison: bool
    ordered_tristates: bool
    typed_constants: bool
    capped_imply: bool
    narrowed_unequal: bool
    constants_folded: bool
    unmet_at_m: bool
    zero_default: bool
    clamp_keeps_spelling: bool
    clamp_user_values: bool
    new_choices: bool

    # Reading and writing .config
    written_by_choice: bool
    hidden_n_written: bool
    end_of_comments: bool
    end_of_empty_menu: bool
    strict_not_set: bool
    clamped_default_omitted: bool
    raw_strings: bool

    def refusal(self, switch: str) -> str:
        """Why this dialect lacks a piece of syntax, as the end of a sentence."""
        change = _CHANGES[switch]
        when = ".".join(map(str, change.release))
        history = f"Linux gained in {when}" if change.turns_on else f"Linux dropped in {when}"
        return f"which {history}; this tree is read as {self.name} (see --dialect)"


class _Change(NamedTuple):
    turns_on: bool
    release: Version
    # A pattern that is in one of these files of scripts/kconfig exactly when the switch is on.
    files: str = ""
    sign: str = ""
    # The earliest stable releases known to have the change.
    backports: tuple[Version, ...] = ()

    def is_on(self, version: Version) -> bool:
        backported = any(version[:2] == stable[:2] and version >= stable for stable in self.backports)
        return (version >= self.release or backported) == self.turns_on


_PARSER = "parser.y zconf.y"
_LEXER = "lexer.l zconf.l kconf_id.c zconf.gperf"
_LONG_TERM = ((5, 4, 286), (5, 15, 215), (6, 1, 195), (6, 6, 150))
_NEVER = (1000,)  # for what only another project's copy does
_CHANGES = {
    "numeric_comparison": _Change(True, (4, 2), "expr.c", r"expr_parse_string"),
    "ordered_tristates": _Change(True, (4, 16), "expr.c", r'strcmp\(str, "m"\)'),
    "boolean_keyword": _Change(False, (4, 16), _LEXER, r"\bboolean\b"),
    "written_by_choice": _Change(False, (4, 16), "symbol.c", r"!sym_is_choice_value\(sym\)\)\s+sym->flags"),
    "hidden_n_written": _Change(False, (4, 17), "symbol.c", r"SYMBOL_WRITE;\s+newval\.tri = EXPR_AND\(expr"),
    "unmet_at_m": _Change(True, (4, 17), "symbol.c", r"dir_dep\.tri < sym->rev_dep\.tri"),
    "macros": _Change(True, (4, 18), "preprocess.c", r"."),
    "recursion_tolerated": _Change(False, (4, 19), "symbol.c", r"(?s)\A(?!.*stack->expr == &sym->dir_dep)"),
    "option_env": _Change(False, (5, 0), _PARSER, r"symbol_option_arg"),
    "unquoted_source": _Change(False, (5, 0), _PARSER, r"symbol_option_arg"),
    "visible_first": _Change(False, (5, 0), _PARSER, r"visibility_list"),
    "end_of_comments": _Change(True, (5, 2), "confdata.c", r"# end of"),
    "unquoted_text": _Change(False, (5, 6), _PARSER, r"\nprompt:\s+T_WORD"),
    "capped_imply": _Change(True, (5, 7), "symbol.c", r"implied\.tri\);\s+newval\.tri = EXPR_AND"),
    "source_in_choice": _Change(False, (5, 8), _PARSER, r"common_stmt"),
    "dashed_help": _Change(False, (5, 9), _LEXER, r"---"),
    "modules_keyword": _Change(True, (5, 13), _PARSER, r"config_option: T_MODULES"),
    "option_keyword": _Change(False, (5, 13), _PARSER, r"T_OPTION\b"),
    "end_of_empty_menu": _Change(True, (5, 18), "confdata.c", r"end_check:"),
    "clamp_keeps_spelling": _Change(True, (6, 7), "symbol.c", r"range_sym->curr\.val", _LONG_TERM),
    "zero_default": _Change(True, (6, 8), "symbol.c", r'"0x0"', ((6, 1, 195),)),
    "clamp_user_values": _Change(True, (6, 8), "confdata.c", r"(?s)\A(?!.*sym_string_within_range)"),
    "strict_not_set": _Change(True, (6, 8), "confdata.c", r'strcmp\(p, "is not set"\)'),
    "named_choice": _Change(False, (6, 9), _PARSER, r"T_CHOICE word_opt"),
    "unfinished_root": _Change(False, (6, 9), _LEXER, r"if \(current_file\) \{"),
    "typed_constants": _Change(True, (6, 10), "symbol.c", r'"m",\s+\.type = S_TRISTATE', _LONG_TERM),
    "narrowed_unequal": _Change(False, (6, 10), "menu.c", r"expr_trans_bool", ((6, 1, 195),)),
    "optional_choice": _Change(False, (6, 10), _PARSER, r"T_OPTIONAL"),
    "new_choices": _Change(True, (6, 11), "symbol.c", r"sym_calc_choice\(struct menu"),
    "constants_folded": _Change(True, (6, 12), "expr.c", r"expr_lookup"),
    "typed_choice": _Change(False, (6, 13), _PARSER, r"choice_option: (T_BOOL|T_TYPE|logic_type)"),
    "sloppy_entries": _Change(False, (6, 13), _PARSER, r"warning: menuconfig statement"),
    "transitional": _Change(True, (6, 18), _PARSER, r"T_TRANSITIONAL"),
    "depends_on_if": _Change(True, (7, 0), _PARSER, r"T_ON expr if_expr"),
    "repeated_source": _Change(False, (7, 1)),
    "repeated_member": _Change(False, (7, 1)),
    "clamped_default_omitted": _Change(
        True, (7, 2), "symbol.c", r"sym_get_near_range_bound", ((6, 1, 195), (6, 12, 121))
    ),
    "def_int": _Change(True, (7, 2), _PARSER, r"T_DEF_INT"),
    "raw_strings": _Change(True, _NEVER, "confdata.c", r'sprintf\(str2, "\\"%s\\"", str\)'),
}
_DEBIAN_PROGRAMS = {"6.1": (6, 1, 195), "6.12": (6, 12, 121)}
_OLDEST = (4, 11)


def named(name: str) -> Dialect:
    """The dialect of a Linux release. Plain 6.1 and 6.12 are their late stable releases."""
    if not re.fullmatch(r"[0-9]{1,3}\.[0-9]{1,3}(\.[0-9]{1,4})?", name):
        raise ConfiguratorError(f"'{name}' is not a dialect: give a Linux version, such as 4.11, 6.1 or 6.12")
    version = _DEBIAN_PROGRAMS.get(name) or tuple(map(int, name.split(".")))
    return Dialect(name, **{switch: change.is_on(version) for switch, change in _CHANGES.items()})


def default() -> Dialect:
    """For a Kconfig file outside any tree: 6.12, and other releases' syntax that has no other meaning."""
    switches = {switch: change.is_on(_DEBIAN_PROGRAMS["6.12"]) for switch, change in _CHANGES.items()}
    harmless = ("transitional", "depends_on_if", "def_int", "unfinished_root")
    return Dialect("6.12", **switches | dict.fromkeys(harmless, True))


def detect(read_source: Callable[[str], str], linux_version: Version | None) -> Dialect:
    """The dialect of a tree's own `conf`. `read_source` gives a file of its sources, or "" for none."""
    seen = {}
    for switch, change in _CHANGES.items():
        if source := "".join(map(read_source, change.files.split())):
            seen[switch] = re.search(change.sign, source) is not None
    if seen:
        seen.setdefault("macros", False)
    elif not linux_version:
        return default()
    version = linux_version or _apparent_version(seen)
    switches = {switch: seen.get(switch, change.is_on(version)) for switch, change in _CHANGES.items()}
    return Dialect(".".join(map(str, version)), **switches)


def with_switches(switches: Mapping[str, bool]) -> Dialect:
    """The dialect of a program that was seen to behave so, named after the release that it is or is like."""
    for name in _DEBIAN_PROGRAMS:
        if Dialect(name, **switches) == named(name):
            return named(name)
    name = ".".join(map(str, _apparent_version(switches)))
    exact = Dialect(name, **switches) == named(name)
    return Dialect(name if exact else f"a variant of {name}", **switches)


def _apparent_version(seen: Mapping[str, bool]) -> Version:
    """A copy of Kconfig is about as old as the latest change that it shows."""
    changes = [_CHANGES[switch] for switch, on in seen.items() if on == _CHANGES[switch].turns_on]
    releases = {change.release for change in changes if not change.backports} - {_NEVER}
    return max(releases | {_OLDEST})
