"""Telling compilers apart by the first line of their `--version`, which a configuration records."""

import re
from typing import NamedTuple

_PROGRAM = re.compile(r"(?:\S*/)?(\S+-)?(?:gcc|cc)\b")
_MACHINES = {"amd64": "x86_64", "i686": "x86_64", "i386": "x86_64", "arm64": "aarch64"}


class Compiler(NamedTuple):
    kind: str  # "GCC" or "Clang"; or the whole text, if it has no version
    version: str = ""
    cross_prefix: str = ""  # if it builds for another machine than this one

    def __str__(self) -> str:
        target = f" for {self.cross_prefix.partition('-')[0]}" if self.cross_prefix else ""
        return f"{self.kind} {self.version}".strip() + target

    def differs_from(self, other: "Compiler") -> bool:
        return str(self) != str(other)

    def how_to_name(self, instead_of: "Compiler") -> str:
        """Say which variable would select this compiler. None does for another minor version."""
        major = self.version.partition(".")[0]
        if self.kind == "Clang":
            return f"LLVM=-{major}" if instead_of.kind == "Clang" else "LLVM=1"
        if self.cross_prefix and not instead_of.cross_prefix:
            return f"CROSS_COMPILE={self.cross_prefix}"
        if (self.kind, major) == (
            instead_of.kind,
            instead_of.version.partition(".")[0],
        ) and self.cross_prefix == instead_of.cross_prefix:
            return ""
        return f"CC={self.cross_prefix}gcc-{major}" if major else "CC=PROGRAM"


def compiler_of(text: str, host_machine: str) -> Compiler:
    if clang := re.search(r"clang version (\d+(?:\.\d+)+)", text):
        return Compiler("Clang", clang[1])
    version = re.search(r"\s(\d+(?:\.\d+)+)", re.sub(r"\(.*?\)+", "", text))
    program = _PROGRAM.match(text)
    if not (version and program):
        return Compiler(text)
    prefix = program[1] or ""
    # Amazon Linux calls a native compiler gcc10-gcc.
    machine = "" if prefix.startswith("gcc") else prefix.partition("-")[0]
    is_native = _MACHINES.get(machine, machine) in ("", _MACHINES.get(host_machine, host_machine))
    return Compiler("GCC", version[1], "" if is_native else prefix)
