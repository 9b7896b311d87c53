"""What is not decided about a module, a file or a line; and the configurations that cover a patch."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from rich.console import RenderableType
from rich.text import Text

from configurator.language.text import displayable
from configurator.model.model import Model
from configurator.model.phrases import join_names
from configurator.render.fixes import answer_json, answer_text, goals_json
from configurator.render.styles import CAUTION, NAME, Line

if TYPE_CHECKING:
    from configurator.kbuild.make_inputs import Doubt
    from configurator.reasoning.fix.covering import Cover, PatchTargets


def doubts_text(doubts: Sequence["Doubt"]) -> Iterator[RenderableType]:
    if doubts:
        yield Text("\nNot decided, for it takes more than options:", CAUTION)
    yield from (
        Line(Text(displayable(each.reason)), Text(displayable(str(each.at))), "  ") for each in doubts
    )


def doubts_json(doubts: Sequence["Doubt"]) -> dict[str, Any]:
    return {
        "doubts": [{"file": each.at.file, "line": each.at.line, "reason": each.reason} for each in doubts]
    }


def cover_text(
    model: Model, found: "PatchTargets", cover: "Cover", *, in_full: bool
) -> Iterator[RenderableType]:
    several = len(cover.configurations) > 1
    if not (found.targets or found.refused):
        yield Text("The patch adds or changes no line of code.")
    if several:
        yield Text(
            f"It takes {len(cover.configurations)} configurations to compile these lines. "
            f"--apply=K saves one."
        )
    for number, answer in enumerate(cover.configurations, 1):
        yield from [Text(f"\nConfiguration {number}", NAME)] * several
        yield answer_text(model, answer, in_full=in_full)
    if cover.uncovered or found.refused:
        yield Text("\nNo configuration here compiles these:", CAUTION)
    yield from (answer_text(model, answer) for answer in cover.uncovered)
    yield from (Text(displayable(reason)) for reason in found.refused)
    if found.stale:
        text = f"\nNot decided: the patch changes {join_names(found.stale)}. Apply it, and ask again."
        yield Text(displayable(text), CAUTION)


def cover_json(found: "PatchTargets", cover: "Cover") -> dict[str, Any]:
    configurations, uncovered = (
        [answer_json(answer) | {"goals": goals_json(answer.goals)} for answer in answers] for answers in cover
    )
    return {
        "configurations": configurations,
        "uncovered": uncovered,
        "refused": found.refused,
        "stale": found.stale,
    }
