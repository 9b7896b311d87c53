"""The styles and small pieces of text that all answers share."""

import io
import re
from collections.abc import Iterable

from rich.console import Console, ConsoleOptions, RenderableType, RenderResult
from rich.style import Style
from rich.text import Text

from configurator.language.text import displayable
from configurator.model.model import Model

# Named colours follow the terminal's theme. Nothing is said by colour alone.
NAME = Style(bold=True)
PLACE = Style(dim=True)
MENU = Style(color="cyan")
GOOD = Style(color="green")
BAD = Style(color="red")
CAUTION = Style(color="yellow")

_WORD = re.compile(r"\w+")


def sentence(model: Model, text: str, style: Style | str = "") -> Text:
    """Plain text with the option names in it marked. Each mark's meta has the name under "option"."""
    result = Text(displayable(text), style=style)
    for word in _WORD.finditer(result.plain):
        if word[0] in model.types:
            result.stylize(NAME + Style(meta={"option": word[0]}), *word.span())
    return result


def menu_path(titles: Iterable[str]) -> str:
    return displayable(" > ".join(titles)) or "the top menu"


def as_text(console: Console, *renderables: RenderableType) -> str:
    with console.capture() as captured:
        for renderable in renderables:
            console.print(renderable, highlight=False, markup=False, emoji=False)
    return "".join(line.rstrip() + "\n" for line in captured.get().splitlines())


def as_plain_text(renderable: RenderableType) -> str:
    return as_text(Console(file=io.StringIO(), width=100, color_system=None), renderable).rstrip()


class Line:
    """A sentence that wraps under its own indent, with a note at the right edge if there is room."""

    def __init__(self, text: Text, note: Text | None = None, lead: str = "", hang: str | None = None) -> None:
        self.text = text
        self.note = note
        self.lead = lead
        self.hang = " " * len(lead) if hang is None else hang

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        lead, hang = self.lead, self.hang
        if options.ascii_only:
            plain = str.maketrans("├└│─", "|`|-")
            lead, hang = lead.translate(plain), hang.translate(plain)
        # However deep the indent, leave room to read.
        width = max(options.max_width - max(len(lead), len(hang)), 20)
        lines = list(self.text.wrap(console, width))
        for line in lines:
            line.rstrip()
        if self.note:
            gap = width - lines[-1].cell_len - self.note.cell_len
            if gap >= 2:
                lines[-1] = Text.assemble(lines[-1], " " * gap, self.note)
            else:
                lines += [
                    Text.assemble(" " * (width - each.cell_len), each)
                    for each in self.note.wrap(console, width)
                ]
        for index, line in enumerate(lines):
            yield Text.assemble((hang if index else lead, PLACE), line, no_wrap=True, overflow="crop")
