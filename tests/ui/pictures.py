"""A screen as an SVG picture. Every word is placed on the grid, so it needs no particular font."""

import re
from html import escape
from itertools import groupby

from rich.cells import cell_len
from rich.color import blend_rgb

CELL, LINE, MARGIN = 9.03, 18, 10
FONT = "'DejaVu Sans Mono', Menlo, Consolas, monospace"


def svg(lines, palette, title):
    """`lines` are lists of Rich segments, and `palette` says what the named colours are."""
    width = round(max(sum(segment.cell_length for segment in line) for line in lines) * CELL) + 2 * MARGIN
    height = len(lines) * LINE + 2 * MARGIN
    grounds, words = [], []
    for row, line in enumerate(lines):
        cells = [(segment.text, _look(segment.style, palette)) for segment in line]
        grounds += _grounds(cells, MARGIN + row * LINE, palette.background_color.hex)
        words += _words(cells, MARGIN + row * LINE + 14)
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}"'
            f' font-family="{FONT}" font-size="15" role="img"><title>{escape(title)}</title>',
            f'<rect width="{width}" height="{height}" rx="8" fill="{palette.background_color.hex}"/>',
            '<g shape-rendering="crispEdges">',
            *grounds,
            "</g>",
            *words,
            "</svg>\n",
        ]
    )


def _look(style, palette):
    """The background, and the attributes of the text."""
    ink = style.color.get_truecolor(palette) if style and style.color else palette.foreground_color
    ground = (
        style.bgcolor.get_truecolor(palette, False) if style and style.bgcolor else palette.background_color
    )
    if style and style.reverse:
        ink, ground = ground, ink
    if style and style.dim:
        ink = blend_rgb(ink, ground, 0.35)
    attributes = f'fill="{ink.hex}"'
    attributes += ' font-weight="bold"' * bool(style and style.bold)
    attributes += ' font-style="italic"' * bool(style and style.italic)
    attributes += ' text-decoration="underline"' * bool(style and style.underline)
    return ground.hex, attributes


def _grounds(cells, y, usual):
    column = 0
    for colour, run in groupby(cells, lambda cell: cell[1][0]):
        length = sum(cell_len(text) for text, _ in run)
        if colour != usual:
            size = f'width="{length * CELL:.1f}" height="{LINE}"'
            yield f'<rect x="{_x(column)}" y="{y}" {size} fill="{colour}"/>'
        column += length


def _words(cells, y):
    column = 0
    for attributes, run in groupby(cells, lambda cell: cell[1][1]):
        text = "".join(text for text, _ in run)
        for words in re.finditer(r"\S+( \S+)*", text):
            x, length = _x(column + cell_len(text[: words.start()])), cell_len(words[0]) * CELL
            yield f'<text x="{x}" y="{y}" textLength="{length:.1f}" {attributes}>{escape(words[0])}</text>'
        column += cell_len(text)


def _x(column):
    return f"{MARGIN + column * CELL:.1f}"
