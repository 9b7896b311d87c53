"""The variables that people give to `make`, such as ARCH=arm64, as arguments or by way of MAKEFLAGS."""

import re
from collections.abc import Mapping

TOOLS = ("CC", "LD", "AR", "NM", "OBJCOPY", "RUSTC", "BINDGEN", "PAHOLE", "PYTHON3")
_NAMES = (
    *TOOLS,
    "ARCH",
    "CROSS_COMPILE",
    "LLVM",
    "LLVM_IAS",
    "O",
    "KBUILD_OUTPUT",
    "KCONFIG_CONFIG",
    "HOSTCC",
    "XEN_TARGET_ARCH",
    "DOTCONFIG",
)


def as_variable(word: str) -> tuple[str, str] | None:
    name, equals, value = word.partition("=")
    return (name, value) if equals and name in _NAMES else None


def inherited_variables(environment: Mapping[str, str]) -> dict[str, str]:
    words = re.findall(r"(?:\\.|\S)+", environment.get("MAKEFLAGS", ""))
    return dict(filter(None, (as_variable(re.sub(r"\\(.)", r"\1", word)) for word in words)))
