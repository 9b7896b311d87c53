"""Themes, and what a plain terminal gets in place of colours and box-drawing characters."""

import locale
import os
from typing import NamedTuple

from rich.cells import cell_len
from rich.segment import Segment
from rich.terminal_theme import TerminalTheme
from textual.color import Color
from textual.filter import LineFilter
from textual.theme import BUILTIN_THEMES, Theme

# The greys are neutral, so that a terminal with 256 colours keeps them apart.
THEMES = (
    Theme(
        "dark",
        primary="#6cb0f5",
        foreground="#dadada",
        background="#1c1c1c",
        surface="#262626",
        panel="#303030",
        variables={"cursor": "#1f4a78", "rule": "#4e4e4e"},
    ),
    Theme(
        "light",
        primary="#0b5cc4",
        foreground="#1c1c1c",
        background="#ffffff",
        surface="#f6f6f6",
        panel="#e4e4e4",
        dark=False,
        variables={"cursor": "#c2defc", "rule": "#b2b2b2"},
    ),
    Theme(
        "terminal",
        primary="ansi_cyan",
        foreground="ansi_default",
        background="ansi_default",
        surface="ansi_default",
        panel="ansi_default",
        boost="ansi_default",
        ansi=True,
        variables={**BUILTIN_THEMES["ansi-dark"].variables, "cursor": "ansi_default", "rule": "ansi_default"},
    ),
)


def _palette(background: str, foreground: str, colours: str) -> TerminalTheme:
    """What the named colours of answers look like: black, red, green, yellow, blue, magenta, cyan, white."""
    named = [Color.parse(colour).rgb for colour in colours.split()]
    return TerminalTheme(Color.parse(background).rgb, Color.parse(foreground).rgb, named)


DARK_PALETTE = _palette(
    "#1c1c1c", "#dadada", "#1c1c1c #ff8080 #87d787 #ebc56b #6cb0f5 #d7a0ff #6fd3dc #dadada"
)
LIGHT_PALETTE = _palette(
    "#ffffff", "#1c1c1c", "#1c1c1c #c4202b #17752f #8f5c00 #0b5cc4 #8a35c9 #00707d #ffffff"
)

_ASCII = dict(zip("─│┃╭╮╰╯┌┐└┘├›◆◇•·…✓✗↑↓←→⋮", "-||++++++`+|>!?~.~+x^v<>:", strict=True))


class Appearance(NamedTuple):
    theme: str = "dark"
    ascii_only: bool = False

    @classmethod
    def of_terminal(cls) -> "Appearance":
        environment = os.environ
        basic = environment.get("TERM", "").startswith(("linux", "vt", "ansi", "cons"))
        is_unicode = locale.nl_langinfo(locale.CODESET).upper().replace("-", "") == "UTF8"
        many_colours = "256" in environment.get("TERM", "") or bool(environment.get("COLORTERM"))
        theme = environment.get("CONFIGURATOR_THEME", "")
        if theme not in (each.name for each in THEMES):
            on_white = environment.get("COLORFGBG", "").endswith((";7", ";15"))
            theme = "terminal" if basic or not many_colours else "light" if on_white else "dark"
        return cls(theme, basic or not is_unicode or bool(environment.get("CONFIGURATOR_ASCII")))


class AsciiOnly(LineFilter):
    """Every character keeps its width, so nothing moves."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment if segment.text.isascii() else segment._replace(text="".join(map(_plain, segment.text)))
            for segment in segments
        ]


def _plain(character: str) -> str:
    return character if character.isascii() else _ASCII.get(character, "?" * cell_len(character))
