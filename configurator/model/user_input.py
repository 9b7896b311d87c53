"""Option names and values as people type them."""

from collections.abc import Iterable

from configurator.errors import ConfiguratorError
from configurator.language.text import unescape
from configurator.model.model import Model, Option, is_choice
from configurator.model.phrases import join_names
from configurator.model.python_numbers import normalised
from configurator.model.renames import successor
from configurator.model.values import is_valid

_EXPECTED = {
    "bool": "y or n",
    "tristate": "y, m or n",
    "int": "a decimal number",
    "hex": "a hexadecimal number",
    "float": "a number such as 1.5",
    "string": "one line of text",
}


def find_option(model: Model, typed: str) -> Option:
    """With or without the prefix, and in any letter case where that is unambiguous."""
    bare = typed
    for start in (model.project.prefix, "CONFIG_"):
        if bare == typed and typed.upper().startswith(start.upper()):
            bare = typed[len(start) :]
    # Of a longer prefix, people leave out only the usual part.
    shorter = typed.removeprefix(model.project.prefix.removeprefix("CONFIG_"))
    for name in (bare, typed, shorter, model.project.implied_prefix + typed):
        if model.type_of(name) != "unknown" and not is_choice(name):
            return model.options[name]
    if rename := successor(model, bare):
        if rename.is_inverted:
            raise ConfiguratorError(
                f"{bare} is the former name of the opposite of {rename.new}: ask about that"
            )
        return model.options[rename.new]
    wanted = {bare.upper(), typed.upper()}
    alike = [name for name in option_names(model) if name.upper() in wanted]
    if len(alike) == 1:
        return model.options[alike[0]]
    if not alike and (elsewhere := model.project.architectures_defining(bare.upper())):
        where = f"on {model.project.architecture}; it exists on {join_names(elsewhere)} (see --arch)"
        raise ConfiguratorError(f"there is no option {bare} {where}")
    if not alike and (part := model.project.part_defining(bare)):
        raise ConfiguratorError(f"there is no option {bare} here: it needs {part}")
    near = alike or _suggestions(bare, option_names(model))
    raise ConfiguratorError(
        f"there is no option {bare}" + (f". Did you mean {', '.join(near)}?" if near else "")
    )


def _suggestions(typed: str, names: list[str]) -> list[str]:
    """What is typed may be just the end of a long name, if few names end so."""
    longer = [name for name in names if name.upper().endswith(f"_{typed.upper()}")]
    return list(
        dict.fromkeys([*(sorted(longer, key=len) if len(longer) <= 4 else ()), *near_matches(typed, names)])
    )[:5]


def option_names(model: Model) -> list[str]:
    return [name for name, kind in model.types.items() if kind != "unknown" and not is_choice(name)]


def near_matches(name: str, names: Iterable[str], count: int = 5) -> list[str]:
    """Names that are a typo or a renaming away."""
    from rapidfuzz import fuzz, process

    found = process.extract(
        name[:200], names, scorer=fuzz.ratio, processor=str.upper, limit=count, score_cutoff=60
    )
    return [match for match, score, _ in found if score >= found[0][1] - 12]


def parse_value(option: Option, typed: str) -> str:
    """The user value that a typed one stands for."""
    text = typed
    if option.is_logical:
        text = typed.lower()
    elif len(typed) > 1 and typed[0] == typed[-1] == '"':
        text = unescape(typed[1:-1])
    if not is_valid(option.type, text) or "\r" in text:
        raise ConfiguratorError(f"{option.name} takes {_EXPECTED[option.type]}, not {typed!r}")
    if option.type == "float":
        return normalised(text)
    return "0x" + text if option.type == "hex" and not text.lower().startswith("0x") else text


def same_value(option: Option, one: str, other: str) -> bool:
    """Whether two texts are the same value, as 0x0f and F are."""
    if option.type == "hex" and is_valid("hex", one) and is_valid("hex", other):
        return int(one, 16) == int(other, 16)
    return normalised(one) == normalised(other) if option.type == "float" else one == other
