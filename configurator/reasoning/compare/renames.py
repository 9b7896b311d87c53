"""Finding the option that a name of an older release has become. No guess is better than a silly one."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Literal, NamedTuple

from configurator.language.text import unescape
from configurator.model.model import Option
from configurator.model.values import is_valid
from configurator.reasoning.compare.on_load import LoadReport, could_be_chosen
from configurator.workspace.workspace import Workspace

Grounds = Literal["transitional", "prompt", "help", "object file", "name"]

# How far, in menu entries, an option may be from the neighbours that its old name had.
_NEARBY = 60
_SHORTEST_STEM = 6
_SHORTEST_HELP = 40


class Rename(NamedTuple):
    old: str
    new: str
    value: str
    grounds: Grounds

    @property
    def is_sure(self) -> bool:
        return self.grounds != "name"


def find_renames(report: LoadReport, old: Workspace | None) -> list[Rename]:
    """`old` is the tree that the file was made in, if it is at hand."""
    model, written = report.configuration.model, report.written
    renames = [
        Rename(name, heir.name, value, "transitional")
        for name, value in written.items()
        for heir in model.successors(name)
        if heir.name not in written
    ]
    taken = {each.new for each in renames}
    newcomers = [
        option
        for option in model.stored_options()
        if option.prompts
        and option.name not in written
        and option.name not in taken
        and not (old and option.name in old.model.types)
    ]
    for name, heir, grounds in (
        *(_by_definition(report, old, newcomers) if old else ()),
        *_by_name(report, old, newcomers),
    ):
        value = _converted(heir, report.unknown[name])
        if value is not None and taken.isdisjoint((name, heir.name)):
            taken.update((name, heir.name))
            renames.append(Rename(name, heir.name, value, grounds))
    return renames


def _converted(heir: Option, written: str) -> str | None:
    if heir.type == "string":
        return unescape(written[1:-1]) if written.startswith('"') else None
    value = "y" if (heir.type, written) == ("bool", "m") else written
    return value if is_valid(heir.type, value) else None


def _by_definition(
    report: LoadReport, old: Workspace, newcomers: list[Option]
) -> Iterator[tuple[str, Option, Grounds]]:
    gone = [old.model.options[name] for name in report.unknown if name in old.model.types]
    gone = [option for option in gone if option.prompts]
    traits: dict[Grounds, Callable[[Workspace, Option], Hashable]] = {
        "help": _help,
        "prompt": _prompt,
        "object file": _objects,
    }
    for grounds, trait in traits.items():
        ones, others = (
            _unique((trait(side, each), each) for each in options)
            for side, options in ((old, gone), (report.workspace, newcomers))
        )
        yield from ((option.name, others[key], grounds) for key, option in ones.items() if key in others)


def _unique(pairs: Iterable[tuple[Hashable, Option]]) -> dict[Hashable, Option]:
    found = defaultdict(list)
    for key, option in pairs:
        found[key].append(option)
    return {key: options[0] for key, options in found.items() if key and len(options) == 1}


def _help(workspace: Workspace, option: Option) -> str:
    text = " ".join((workspace.model.home(option).raw_help or "").split())
    return text if len(text) >= _SHORTEST_HELP else ""


def _prompt(workspace: Workspace, option: Option) -> Hashable:
    """A prompt of a word or two, such as "Debug support", says enough only within one file."""
    prompt = option.prompts[0]
    return prompt.text if len(prompt.text.split()) > 2 else (prompt.text, prompt.at.file)


def _objects(workspace: Workspace, option: Option) -> Hashable:
    return workspace.tree.objects_built_by(option.name, option.at.file)


def _by_name(
    report: LoadReport, old: Workspace | None, newcomers: list[Option]
) -> Iterator[tuple[str, Option, Grounds]]:
    """Match a name to the one visible option in its place that has the same words, or one more."""
    alike: dict[Hashable, list[Option]] = defaultdict(list)
    for option in newcomers:
        for key in _stems(option.name) if report.configuration.state(option.name).visibility else ():
            alike[key].append(option)
    # Where several names gained the same first word, others may have traded theirs for it.
    gained = Counter(
        each.name.partition("_")[0]
        for name in report.unknown
        for each in alike[name]
        if each.name.endswith(name)
    )
    model, neighbours = report.configuration.model, _neighbours(report)
    for name in report.unknown:
        traded = [each for each in alike[name.partition("_")[2]] if gained[each.name.partition("_")[0]] > 2]
        similar = (*alike[name], *alike[tuple(sorted(name.split("_")))], *traded)
        found = {each.name: each for each in similar if _is_near(model.home(each).id, neighbours[name])}
        if len(found) == 1 and was_settable(report, old, name):
            yield name, found.popitem()[1], "name"


def was_settable(report: LoadReport, old: Workspace | None, name: str) -> bool:
    """Whether a person could have chosen a line's value. Without the old tree, that is judged by its name."""
    if old and name in old.model.types:
        return could_be_chosen(old.configuration, old.model.options[name])
    return name in report.written or not report.workspace.tree.looks_like_helper(name)


def _is_near(entry: int, others: list[int]) -> bool:
    return not others or any(abs(entry - other) <= _NEARBY for other in others)


def _stems(name: str) -> list[Hashable]:
    """A word added at the end makes a sub-option, not a new name."""
    parts = name.split("_")
    shorter = ("_".join(parts[:place] + parts[place + 1 :]) for place in range(len(parts) - 1))
    return [*(stem for stem in shorter if len(stem) >= _SHORTEST_STEM), tuple(sorted(parts))]


def _neighbours(report: LoadReport) -> dict[str, list[int]]:
    """For each unknown name, where the known options before and after it in a whole file are now."""
    model = report.configuration.model
    prefix = re.escape(model.project.prefix)
    names = (
        re.findall(rf"^(?:# )?{prefix}(\w+)(?:=| is not set)", report.file.text, re.MULTILINE)
        if report.file.is_whole
        else []
    )
    found: dict[str, list[int]] = defaultdict(list)
    for order in (names, names[::-1]):
        last = None
        for name in order:
            if name in model.types:
                last = name
            elif last:
                found[name].append(model.home(model.options[last]).id)
    return found
