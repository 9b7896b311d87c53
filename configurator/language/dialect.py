"""The differences between versions of `conf`. Each switch is one rule, and docs/dialects.md explains it."""

import re
from collections.abc import Mapping
from typing import Annotated as Switch

from msgspec import Struct

from configurator.errors import ConfiguratorError
from configurator.language import switches
from configurator.language.switches import LEXER, PARSER, ReadSource, Version, fork_only, since, until

_6_1, _6_12 = (6, 1, 195), (6, 12, 121)
_STABLE = ((5, 4, 286), (5, 15, 215), _6_1, (6, 6, 150))
_DEBIAN_PROGRAMS = {"6.1": _6_1, "6.12": _6_12}
_OLDEST = (4, 11)
# 6.8 and 6.9 still check the range, but no longer forget the user value.
_NO_RESET = r"(?s)\A(?!.*sym_string_within_range[^}]*~\([^)]*SYMBOL_DEF_USER)"

# The Python libraries, each as the switches in which it differs from Linux 4.19.
_KCONFIGLIB = """
    def_int boolean_keyword typed_constants end_of_comments -narrowed_unequal -visible_first
    source_variants environment_in_strings python_functions spliced_lines free_structure modules_by_name
    last_type_wins env_is_default literal_conditions python_numbers logical_values_copied
    bare_definition_counts raw_reverse_dependencies lazy_modules library_choices library_files
"""
LIBRARIES = {
    "kconfiglib": _KCONFIGLIB,
    "esp-idf-kconfig": _KCONFIGLIB + "-def_int -modules_by_name only_bools floats set_values default_marks",
}


class Dialect(Struct, frozen=True):
    name: str
    # Syntax that came
    macros: Switch[bool, since((4, 18), "preprocess.c", r".")]
    modules_keyword: Switch[bool, since((5, 13), PARSER, r"config_option: T_MODULES")]
    transitional: Switch[bool, since((6, 18), PARSER, r"T_TRANSITIONAL")]
    depends_on_if: Switch[bool, since((7, 0), PARSER, r"T_ON expr if_expr")]
    def_int: Switch[bool, since((7, 2), PARSER, r"T_DEF_INT")]
    strict_choices: Switch[bool, since((6, 11), PARSER, r"choice member must be bool")]
    source_globs: Switch[bool, fork_only(LEXER, r"void zconf_nextfiles")]

    # Syntax that went
    boolean_keyword: Switch[bool, until((4, 16), LEXER, r"\bboolean\b")]
    option_env: Switch[bool, until((5, 0), PARSER, r"symbol_option_arg")]
    unquoted_source: Switch[bool, until((5, 0), PARSER, r"symbol_option_arg")]
    path_characters: Switch[bool, until((5, 0), LEXER, r"\[-?/\.\]")]
    visible_first: Switch[bool, until((5, 0), PARSER, r"visibility_list")]
    unquoted_text: Switch[bool, until((5, 6), PARSER, r"\nprompt:\s+T_WORD")]
    source_in_choice: Switch[bool, until((5, 8), PARSER, r"common_stmt|in_choice source_stmt")]
    any_entry_in_choice: Switch[bool, until((5, 8), PARSER, r"common_stmt")]
    dashed_help: Switch[bool, until((5, 9), LEXER, r"---")]
    option_keyword: Switch[bool, until((5, 13), PARSER, r"T_OPTION\b")]
    named_choice: Switch[bool, until((6, 9), PARSER, r"T_CHOICE word_opt")]
    unfinished_root: Switch[bool, until((6, 9), LEXER, r"if \(current_file\) \{")]
    optional_choice: Switch[bool, until((6, 10), PARSER, r"T_OPTIONAL")]
    typed_choice: Switch[bool, until((6, 13), PARSER, r"choice_option: (T_BOOL|T_TYPE|logic_type)")]
    sloppy_entries: Switch[bool, until((6, 13), PARSER, r"warning: menuconfig statement")]
    repeated_source: Switch[bool, until((7, 1), "util.c", r"(?s)\A(?!.*first inclusion)")]
    repeated_member: Switch[bool, until((7, 1))]
    recursion_tolerated: Switch[
        bool, until((4, 19), "symbol.c", r"(?s)recursive_is_error|\A(?!.*stack->expr == &sym->dir_dep)")
    ]

    # Evaluation
    numeric_comparison: Switch[bool, since((4, 2), "expr.c", r"expr_parse_string")]
    ordered_tristates: Switch[bool, since((4, 16), "expr.c", r'strcmp\(str, "m"\)')]
    visible_if_needs_modules: Switch[bool, since((4, 16), "menu.c", r"rewrite_m")]
    typed_constants: Switch[bool, since((6, 10), "symbol.c", r'"m",\s+\.type = S_TRISTATE', *_STABLE)]
    capped_imply: Switch[bool, since((5, 7), "symbol.c", r"implied\.tri\);\s+newval\.tri = EXPR_AND")]
    narrowed_unequal: Switch[bool, until((6, 10), "menu.c", r"expr_trans_bool", _6_1)]
    constants_folded: Switch[bool, since((6, 12), "expr.c", r"expr_lookup")]
    unmet_at_m: Switch[bool, since((4, 17), "symbol.c", r"dir_dep\.tri < sym->rev_dep\.tri")]
    zero_default: Switch[bool, since((6, 8), "symbol.c", r'"0x0"', _6_1)]
    clamp_keeps_spelling: Switch[bool, since((6, 7), "symbol.c", r"range_sym->curr\.val", *_STABLE)]
    clamp_user_values: Switch[bool, since((6, 8), "confdata.c", _NO_RESET)]
    new_choices: Switch[bool, since((6, 11), "symbol.c", r"sym_calc_choice\(struct menu")]

    # Reading and writing .config
    written_by_choice: Switch[bool, until((4, 16), "symbol.c", r"!sym_is_choice_value\(sym\)\)\s+sym->flags")]
    hidden_n_written: Switch[
        bool, until((4, 17), "symbol.c", r"SYMBOL_WRITE;\s+newval\.tri = EXPR_AND\(expr")
    ]
    end_of_comments: Switch[bool, since((5, 2), "confdata.c", r"# end of")]
    end_of_empty_menu: Switch[bool, since((5, 18), "confdata.c", r"end_check:")]
    strict_not_set: Switch[bool, since((6, 8), "confdata.c", r'strcmp\(p, "is not set"\)')]
    defconfig_list_variable: Switch[bool, since((5, 13), "confdata.c", r"KCONFIG_DEFCONFIG_LIST")]
    clamped_default_omitted: Switch[bool, since((7, 2), "symbol.c", r"sym_get_near_range_bound", _6_1, _6_12)]
    raw_strings: Switch[bool, fork_only("confdata.c", r'sprintf\(str2, "\\"%s\\"", str\)')]

    # Other forks of conf
    choice_reset: Switch[bool, fork_only(PARSER, r"T_RESET")]
    reversed_globs: Switch[bool, fork_only(LEXER, r"__zconf_nextfile\(gl\.gl_pathv")]
    repeated_help: Switch[bool, fork_only(PARSER, r"(?s)\A(?!.*more than one help).*T_RESET")]
    select_needs_dependencies: Switch[bool, fork_only("symbol.c", r"rev_dep\.tri != no\)\s+newval\.tri = no")]

    # The conf of 2006
    depends_without_on: Switch[bool, fork_only()]
    early_syntax: Switch[bool, fork_only()]
    first_line_wins: Switch[bool, fork_only()]
    all_written: Switch[bool, fork_only()]
    written_per_definition: Switch[bool, fork_only()]

    # Kconfiglib
    source_variants: Switch[bool, fork_only()]
    environment_in_strings: Switch[bool, fork_only()]
    python_functions: Switch[bool, fork_only()]
    spliced_lines: Switch[bool, fork_only()]
    free_structure: Switch[bool, fork_only()]
    modules_by_name: Switch[bool, fork_only()]
    last_type_wins: Switch[bool, fork_only()]
    env_is_default: Switch[bool, fork_only()]
    literal_conditions: Switch[bool, fork_only()]
    python_numbers: Switch[bool, fork_only()]
    logical_values_copied: Switch[bool, fork_only()]
    bare_definition_counts: Switch[bool, fork_only()]
    raw_reverse_dependencies: Switch[bool, fork_only()]
    lazy_modules: Switch[bool, fork_only()]
    library_choices: Switch[bool, fork_only()]
    library_files: Switch[bool, fork_only()]

    # Forks of Kconfiglib
    config_defaults: Switch[bool, fork_only()]
    only_bools: Switch[bool, fork_only()]
    floats: Switch[bool, fork_only()]
    set_values: Switch[bool, fork_only()]
    default_marks: Switch[bool, fork_only()]

    def refusal(self, switch: str) -> str:
        """Say why this dialect refuses a piece of syntax, as the end of a sentence."""
        if not self.name[0].isdigit() and not self.name.startswith("a variant"):
            return f"which {self.name} does not have (see --dialect)"
        history = switches.histories(Dialect)[switch]
        verb = "gained" if history.turns_on and not getattr(self, switch) else "dropped"
        when = f"Linux {verb} in {_dotted(history.release)}" if history.release else "only forks have"
        return f"which {when}; this tree is read as {self.name} (see --dialect)"


def version_named(name: str) -> Version:
    """Plain 6.1 and 6.12 are their late stable releases."""
    if not re.fullmatch(r"[0-9]{1,3}\.[0-9]{1,3}(\.[0-9]{1,4})?", name):
        known = f"a Linux version, such as 4.11, 6.1 or 6.12, or {' or '.join(LIBRARIES)}"
        raise ConfiguratorError(f"'{name}' is not a dialect: give {known}")
    return _DEBIAN_PROGRAMS.get(name) or tuple(map(int, name.split(".")))


def named(name: str) -> Dialect:
    if name in LIBRARIES:
        own = {word.removeprefix("-"): not word.startswith("-") for word in LIBRARIES[name].split()}
        return Dialect(name, **switches.as_of(Dialect, (4, 19)) | own)
    return Dialect(name, **switches.as_of(Dialect, version_named(name)))


def of_2006() -> Dialect:
    """The conf that some projects copied then, and have kept."""
    on = ("depends_without_on", "early_syntax", "first_line_wins", "all_written", "modules_by_name")
    off = ("numeric_comparison", "named_choice")
    own = dict.fromkeys(on, True) | dict.fromkeys(off, False)
    return Dialect("the conf of 2006", **switches.as_of(Dialect, _OLDEST) | own)


def default() -> Dialect:
    """For a Kconfig file outside any tree: 6.12, and other releases' syntax that has no other meaning."""
    harmless = ("transitional", "depends_on_if", "def_int", "unfinished_root")
    return Dialect("6.12", **switches.as_of(Dialect, _6_12) | dict.fromkeys(harmless, True))


def detect(read_source: ReadSource, release: Version | None) -> Dialect:
    """Find the dialect of a tree's own `conf`. The release decides what its sources do not show."""
    seen = switches.shown_by_sources(Dialect, read_source)
    if seen:
        seen.setdefault("macros", False)
    elif not release:
        return default()
    release = release or _apparent_release(seen)
    return Dialect(_dotted(release), **switches.as_of(Dialect, release) | seen)


def with_switches(seen: Mapping[str, bool]) -> Dialect:
    """The dialect of a program that was seen to behave so, named after the release that it is or is like."""
    nearest = _dotted(_apparent_release(seen))
    seen = {name: seen.get(name, False) for name in switches.histories(Dialect)}
    exact = (name for name in (*_DEBIAN_PROGRAMS, nearest) if Dialect(name, **seen) == named(name))
    return Dialect(next(exact, f"a variant of {nearest}"), **seen)


def _apparent_release(seen: Mapping[str, bool]) -> Version:
    """A copy of Kconfig is about as old as the latest change that it shows."""
    changes = [each for name, each in switches.histories(Dialect).items() if seen.get(name) == each.turns_on]
    return max([_OLDEST, *(each.release for each in changes if each.release and not each.backports)])


def _dotted(version: Version) -> str:
    return ".".join(map(str, version))
