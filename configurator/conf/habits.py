"""How versions of conf differ in what they print and generate. None of it changes a value."""

from typing import Annotated as Switch

from msgspec import Struct

from configurator.language import switches
from configurator.language.dialect import Dialect, version_named
from configurator.language.switches import LEXER, ReadSource, since, until


class Habits(Struct, frozen=True):
    # Generated files
    always_generates: Switch[bool, since((4, 19), "conf.c", r"conf_write_autoconf\(sync_kconfig\)")]
    stamps_removed_options: Switch[bool, since((5, 0), "confdata.c", r"conf_touch_dep\(")]
    tristate_file: Switch[bool, until((5, 6), "confdata.c", r"KCONFIG_TRISTATE")]
    nested_stamps: Switch[bool, until((5, 13), "confdata.c", r'"\.h"')]
    compact_heading: Switch[bool, since((5, 16), "confdata.c", r"conf_write_heading")]
    unquoted_auto_conf: Switch[bool, since((5, 17), "confdata.c", r"OUTPUT_N_NONE, false")]
    rust_flags_file: Switch[bool, since((6, 1), "confdata.c", r"KCONFIG_RUSTCCFG")]
    autoconfig_variable: Switch[bool, since((6, 9), "confdata.c", r"autoconfig := ")]
    # Messages
    small_symbol_table: Switch[bool, until((6, 9), "expr.h", r"SYMBOL_HASHSIZE\s+9973")]
    short_inclusion_path: Switch[bool, until((6, 9), LEXER, r"while \(strcmp\(iter->name")]
    cycles_in_table_order: Switch[bool, until((6, 11), "symbol.c", r"%s:%d:error: recursive dependency")]
    # Evaluating
    forgets_hidden_values: Switch[bool, until((6, 11), "confdata.c", r"visible == no && !conf_unsaved")]
    reevaluates_for_auto_conf: Switch[bool, until((6, 11), "confdata.c", r"S_DEF_AUTO\);\s+sym_calc_value")]


def habits_of(dialect: Dialect, read_source: ReadSource = lambda _: "") -> Habits:
    by_release = switches.as_of(Habits, version_named(dialect.name))
    return Habits(**by_release | switches.shown_by_sources(Habits, read_source))
