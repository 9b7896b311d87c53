"""`configurator learn`"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from configurator.cli.common import YES, show_json
from configurator.cli.options import json_option, workspace_options
from configurator.workspace.settings import Settings

if TYPE_CHECKING:
    from configurator.lessons.course import Extra
    from configurator.lessons.lesson import Lesson

_PLAYGROUND = "playground"


def _complete_lesson(context: click.Context, parameter: click.Parameter, incomplete: str) -> list[str]:
    from configurator.lessons.course import EXTRAS, lessons

    names = [*(each.name for each in lessons()), *(each.name for each in EXTRAS)]
    return [name for name in names if name.startswith(incomplete)]


@click.command("learn", short_help="Learn how Kconfig behaves, by experiment.")
@click.argument("lesson", required=False, shell_complete=_complete_lesson)
@click.option("--list", "listing", is_flag=True, help="List the lessons.")
@click.option(
    "--file",
    type=click.Path(path_type=Path, readable=False),
    help="Open a small Kconfig file in the playground.",
)
@json_option
@workspace_options
def command(settings: Settings, lesson: str | None, listing: bool, file: Path | None, as_json: bool) -> int:
    """Learn how Kconfig behaves: short lessons on a live menu, and a playground. It needs no tree.

    LESSON is a number, a name, `review`, `practice` or `playground`. Of the common options only --dialect
    matters, and only to the playground. Nothing that is typed or opened there is run.

    \b
    Examples:
      configurator learn
      configurator learn select
      configurator learn --file Kconfig --dialect 6.1
    """
    from configurator.cli.tui import find_keyboard, run_app
    from configurator.language import dialect as dialects
    from configurator.lessons.course import lessons
    from configurator.lessons.specimen import DIALECTS

    course = lessons()
    if listing or as_json:
        _list(course, as_json)
        return YES
    dialect = dialects.named(settings.dialect or DIALECTS[-1]).name
    start = _start(course, lesson, file)
    keyboard = find_keyboard()

    from configurator.ui.learn.app import LearnApp

    run_app(LearnApp(course, start, file, dialect), keyboard)
    return YES


def _start(
    course: Sequence["Lesson"], lesson: str | None, file: Path | None
) -> "Lesson | Extra | str | None":
    """A lesson, or a text for the playground."""
    from configurator.errors import ConfiguratorError
    from configurator.lessons.course import PRACTICE, REVIEW, find_lesson, starter
    from configurator.lessons.playground_file import read_source

    if file and lesson not in (None, _PLAYGROUND):
        raise click.UsageError("give a lesson or --file, not both")
    if file:
        return read_source(file)
    if lesson is None:
        return None
    if extra := next((each for each in (REVIEW, PRACTICE) if each.name == lesson), None):
        return extra
    try:
        return starter() if lesson == _PLAYGROUND else find_lesson(course, lesson)
    except ConfiguratorError as error:
        raise ConfiguratorError(f"{error}. To open a file in the playground, use --file") from None


def _list(course: Sequence["Lesson"], as_json: bool) -> None:
    from configurator.lessons.course import EXTRAS

    if as_json:
        fields = ("number", "name", "title", "summary")
        show_json({"lessons": [{field: getattr(lesson, field) for field in fields} for lesson in course]})
        return
    for lesson in course:
        print(f"{lesson.number:>2}  {lesson.name:<12} {lesson.title}")
    for extra in EXTRAS:
        print(f"    {extra.name:<12} {extra.summary}")
