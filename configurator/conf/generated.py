"""The files that a build reads in place of .config: auto.conf, autoconf.h, rustc_cfg and the stamps."""

import os
import re
from collections.abc import Iterator, Mapping

from configurator.conf import dotconfig_io, lookup
from configurator.conf.console import as_text
from configurator.conf.state import ConfState
from configurator.errors import ConfiguratorError
from configurator.language.expressions import quote
from configurator.language.text import encode, unescape
from configurator.model.values import is_valid

_WARNING = "Automatically generated file; DO NOT EDIT."


def auto_conf_name() -> str:
    return os.environ.get("KCONFIG_AUTOCONFIG", "include/config/auto.conf")


class Generator:
    def __init__(self, session: ConfState) -> None:
        self._session = session
        self._types = session.model.types
        self._prefix = session.prefix
        self._habits = session.sources.habits
        self._quotes_strings = not self._habits.unquoted_auto_conf
        states = ((each, session.configuration.state(each.name)) for each in session.model.options.values())
        enabled = {
            option.name: state.value
            for option, state in states
            if state.written and not (option.is_logical and state.value == "n")
        }
        self._values = {name: enabled[name] for name in session.sources.in_table_order(enabled)}

    def write(self) -> None:
        """auto.conf comes last, for make takes it as the sign that all is done."""
        name = auto_conf_name()
        # A compiler ends a line at a carriage return too.
        _refuse_line_breaks(self._values, "\r\n")
        _save(f"{name}.cmd", self._rules(name))
        for option in self._changed_since(name):
            self._touch_stamp(os.path.dirname(name), option)
        _save(os.environ.get("KCONFIG_AUTOHEADER", "include/generated/autoconf.h"), self._header())
        if self._habits.rust_flags_file:
            _save(os.environ.get("KCONFIG_RUSTCCFG", "include/generated/rustc_cfg"), self._rust_flags())
        if self._habits.tristate_file:
            _save(os.environ.get("KCONFIG_TRISTATE", "include/config/tristate.conf"), self._tristates())
        _save(name, self._assignments())

    def _heading(self) -> str:
        return f"#\n# {_WARNING}\n# {self._session.model.title}\n#\n"

    def _assignments(self) -> Iterator[str]:
        yield self._heading()
        for name, value in self._values.items():
            quoted = self._quotes_strings and self._types[name] == "string"
            yield f"{self._prefix}{name}={quote(value) if quoted else value}\n"

    def _tristates(self) -> Iterator[str]:
        yield self._heading()
        for name, value in self._values.items():
            if self._types[name] == "tristate":
                yield f"{self._prefix}{name}={value.upper()}\n"

    def _header(self) -> Iterator[str]:
        padding = "" if self._habits.compact_heading else " *\n"
        yield f"/*\n{padding} * {_WARNING}\n * {self._session.model.title}\n{padding} */\n"
        for name, value in self._values.items():
            if self._types[name] in ("bool", "tristate"):
                yield f"#define {self._prefix}{name}{'_MODULE' if value == 'm' else ''} 1\n"
            else:
                literal = quote(value) if self._types[name] == "string" else self._with_base(name, value)
                yield f"#define {self._prefix}{name} {literal}\n"

    def _rust_flags(self) -> Iterator[str]:
        for name, value in self._values.items():
            if self._types[name] in ("bool", "tristate"):
                yield f"--cfg={self._prefix}{name}\n"
            yield f"--cfg={self._prefix}{name}={quote(self._with_base(name, value))}\n"

    def _with_base(self, name: str, value: str) -> str:
        return f"0x{value}" if self._types[name] == "hex" and value[:2] not in ("0x", "0X") else value

    def _rules(self, auto_conf: str) -> Iterator[str]:
        """A makefile that calls conf again when a Kconfig file or a variable that they read changes."""
        sources = self._session.sources
        variables = {name: value for name, value in sources.environment_read.items() if value is not None}
        _refuse_line_breaks(variables, "\n")
        files = [f"\t{name} \\\n" for name in sources.files]
        tests = [f'ifneq "$({name})" "{value}"\n' for name, value in variables.items()]
        if self._habits.autoconfig_variable:
            yield f"autoconfig := {auto_conf}\n\ndeps_config := \\\n{''.join(files)}\n"
            yield "$(autoconfig): $(deps_config)\n$(deps_config): ;\n"
            yield from (f"\n{test}$(autoconfig): FORCE\nendif\n" for test in tests)
        else:
            yield f"deps_config := \\\n{''.join(reversed(files))}\n{auto_conf}: $(deps_config)\n\n"
            yield from (f"{test}{auto_conf}: FORCE\nendif\n" for test in tests)
            yield "\n$(deps_config): ;\n"

    def _changed_since(self, auto_conf: str) -> list[str]:
        """The options whose users have to be rebuilt, with those that no longer exist."""
        text = as_text(lookup.read_if_there(auto_conf) or b"")
        old = {}
        gone = []
        for name, value in re.findall(rf"^{re.escape(self._prefix)}([\w-]+)=(.*)", text, re.M | re.A):
            if self._quotes_strings and self._types.get(name) == "string":
                value = unescape(value[1:-1])
            if name not in self._session.sources.mentioned and self._habits.stamps_removed_options:
                gone.append(name)
            elif is_valid(self._types.get(name, "unknown"), value):
                old[name] = value
        return gone + [name for name in old | self._values if old.get(name) != self._values.get(name)]

    def _touch_stamp(self, folder: str, option: str) -> None:
        if not re.fullmatch(r"[^/.]+", option):
            raise ConfiguratorError(f"'{option}' cannot be the name of a file in {folder}")
        if self._habits.nested_stamps:
            path = os.path.join(folder, option.lower().replace("_", "/").lstrip("/") + ".h")
            dotconfig_io.make_folder_for(path)
        else:
            path = os.path.join(folder, option)
        os.close(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o644))


def _refuse_line_breaks(texts: Mapping[str, str], breaks: str) -> None:
    for name, text in texts.items():
        if any(each in text for each in breaks):
            raise ConfiguratorError(f"the value of {name} has a line break in it")


def _save(name: str, lines: Iterator[str]) -> None:
    dotconfig_io.make_folder_for(name)
    dotconfig_io.replace(name, encode("".join(lines)))
