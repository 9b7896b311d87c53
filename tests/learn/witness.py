"""A real conf that plays the moves of a claim. None of the engine's evaluation takes part."""

import os
import re

from configurator.difftest.oracle import Case, Oracle
from configurator.lessons.specimen import respelled

# What the macros lesson has recordings of: a version, and whether -fguard is known.
COMPILERS = {"new-cc": (14, "true"), "old-cc": (9, "false")}

_LINE = re.compile(r"^(?:CONFIG_(\w+)=(.*)|# CONFIG_(\w+) is not set)$", re.MULTILINE)
_ROUTINE = re.compile(r"#.*|")


def install_compilers(folder):
    """Gives a PATH that has them."""
    folder.mkdir(exist_ok=True)
    for name, (version, has_guard) in COMPILERS.items():
        script = folder / name
        script.write_text(
            f'#!/bin/sh\ncase "$1" in --version) echo {version};; -fguard) {has_guard};; *) false;; esac\n'
        )
        script.chmod(0o755)
    return f"{folder}{os.pathsep}{os.environ['PATH']}"


def values_in(config):
    return {on or off: value.strip('"') if on else "n" for on, value, off in _LINE.findall(config)}


def without_header(config):
    """kconfig-frontends has a title of its own."""
    return config.split("\n", 4)[4]


class Witness:
    def __init__(self, program, folder, dialect, source, toolchains=None):
        self._toolchains = toolchains or {}
        self._types = dict(re.findall(r"config (\w+)\n\s+(?:def_)?(\w+)", source))
        self._oracle = Oracle(program, folder)
        self._oracle.load(Case("model", respelled(source, dialect)))
        if self._toolchains:
            self._oracle.environment["PATH"] = install_compilers(folder / "bin")

    def play(self, moves):
        """What conf answers after the moves."""
        self._use(next(iter(self._toolchains), None))
        config = ""
        for move in moves:
            if move == "save":
                config = self._oracle.olddefconfig(config).written
            elif move.startswith("with:"):
                self._use(move.removeprefix("with:"))
            else:
                name, equals, value = move.removeprefix("remove:").partition("=")
                config = re.sub(rf"(?m)^(# )?CONFIG_{name}[= ].*\n", "", config)
                config += self._line(name, value) if equals else ""
        return self._oracle.olddefconfig(config)

    def _line(self, name, value):
        if self._types[name] == "string":
            return f'CONFIG_{name}="{value}"\n'
        return f"# CONFIG_{name} is not set\n" if value == "n" else f"CONFIG_{name}={value}\n"

    def _use(self, toolchain):
        if toolchain:
            self._oracle.environment.update(self._toolchains[toolchain].environment)

    def failures(self, claim):
        """The outcomes of a claim that conf does not bear out."""
        answer = self.play(claim.moves)
        return [outcome for outcome in claim.outcomes if not self._holds(outcome, answer)]

    def _holds(self, outcome, answer):
        if outcome == "refused" or answer.status != 0:
            return outcome == "refused" and answer.status > 0
        if outcome == "quiet":
            return all(_ROUTINE.fullmatch(line) for line in answer.messages.splitlines())
        name, separator, wanted = re.split("([=:])", outcome, maxsplit=1)
        assert name in self._types, f"{outcome} is about no option"
        values = values_in(answer.written)
        if separator == "=":
            return values.get(name, "n") == wanted
        return {"written": name in values, "absent": name not in values, "unmet": name in answer.unmet}[
            wanted
        ]
