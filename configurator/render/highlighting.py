"""Kconfig text in colour. It goes by the look of a line, so that half-typed text has colours too."""

import re
from collections.abc import Callable

from rich.style import Style
from rich.text import Text

from configurator.language.text import displayable, logical_lines
from configurator.render.details import HEADING
from configurator.render.styles import CAUTION, GOOD, MENU, NAME, PLACE

TAB_WIDTH = 4

_TOKEN = re.compile(
    r"""(?P<comment>\#.*)
    | (?P<text>"(?:[^"\\]|\\.)*"?|'[^']*'?)
    | (?P<macro>\$\([\w-]*\)?)
    | (?P<entry>\b(?:(?:menu)?config|(?:end)?(?:choice|menu)|endif|comment|mainmenu|source)\b|^if\b)
    | (?P<attribute>\b(?:(?:def_)?(?:bool|tristate|int|hex|string)|prompt|default|depends|on|select|imply
        |range|visible|if|help|modules|option|optional|transitional)\b)
    | (?P<value>\b(?:[nmy]|[0-9]+|0[xX][0-9a-fA-F]+)\b)
    | (?P<name>\b[A-Z]\w*)
    | [\w-]+""",
    re.VERBOSE,
)
_STYLES = {
    "comment": PLACE,
    "text": GOOD,
    "macro": Style(color="magenta"),
    "entry": HEADING,
    "attribute": MENU,
    "value": CAUTION,
    "name": NAME,
}


def as_shown(line: str) -> str:
    return displayable(line).expandtabs(TAB_WIDTH)


def highlighted(source: str, shown: Callable[[str], str] = as_shown) -> list[Text]:
    """A Text for each line, as `shown` makes it fit to print."""
    help_lines = {
        number + 1 + offset
        for number, _, help_text in logical_lines(source)
        for offset in range((help_text or "").count("\n"))
    }
    return [
        Text.assemble((shown(line), PLACE)) if number in help_lines else _statement(shown(line))
        for number, line in enumerate(source.split("\n"), 1)
    ]


def _statement(line: str) -> Text:
    text = Text(line)
    for token in _TOKEN.finditer(line):
        if token.lastgroup:
            text.stylize(_STYLES[token.lastgroup], *token.span())
    return text
