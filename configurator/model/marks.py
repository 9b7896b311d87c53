"""`# default:` marks. One stands before each line whose value the user has not set.

A marked value follows its default while a configuration is edited. But if the default is already another
when the file is read, the marked value takes that default's place.
"""

from collections.abc import Iterator, Mapping

from configurator.language.expressions import words
from configurator.model.evaluator import Configuration
from configurator.model.model import Option
from configurator.model.values import N

MARK = "# default:"


def is_marked(configuration: Configuration, option: Option) -> bool:
    user = configuration.user
    if not option.prompts:
        return True
    is_set = option.name in user and not configuration.forced(option)
    return not is_set and not (option.choice and user.pick(option.choice))


def outdated(configuration: Configuration, marked: Mapping[str, str]) -> list[str]:
    """Name the options whose marked values stand in for their defaults. For a choice, that is a member."""
    resolver = _Resolver(configuration, marked)
    model = configuration.model
    for name in marked:
        if model.options[name].prompts:
            resolver.resolve(name)
    choices = {model.choice_of[name] for name in marked if name in model.choice_of}
    # The tool takes them in any order.
    for choice in sorted(choices, key=lambda name: model.options[name].definitions[0].entry):
        resolver.resolve(choice)
    return resolver.outdated


def keeping(configuration: Configuration, marked: Mapping[str, str], names: list[str]) -> Configuration:
    """Put these marked values in the place of defaults."""
    if not names:
        return configuration
    model = configuration.model
    kept = dict(
        (model.choice_of[name], name) if name in model.choice_of else (name, marked[name]) for name in names
    )
    return Configuration(model, configuration.user.with_old_defaults(kept), configuration.toolchain)


class _Resolver:
    """Keeping one value can move the defaults of others, so what an option names is settled before it."""

    def __init__(self, configuration: Configuration, marked: Mapping[str, str]) -> None:
        self.outdated: list[str] = []
        self._configuration = configuration
        self._model = configuration.model
        self._marked = {name: value for name, value in marked.items() if name not in configuration.user}
        self._settled: set[str] = set()
        self._tried: dict[str, int] = {}  # a hidden option may show once more has been kept

    def resolve(self, name: str) -> None:
        option = self._model.options.get(name)
        if option is None or name in self._settled or self._tried.get(name) == len(self.outdated):
            return
        if not option.is_choice and (option.choice or name not in self._marked):
            return
        self._tried[name] = len(self.outdated)
        self._resolve_inputs(option)
        if self._configuration.state(name).visibility == N:
            return
        self._settled.add(name)
        if kept := self._outdated_member(option) if option.is_choice else self._outdated_value(option):
            self.outdated.append(kept)
            self._configuration = keeping(self._configuration, self._marked, self.outdated)

    def _resolve_inputs(self, option: Option) -> None:
        for name in dict.fromkeys(_named_by(option)):
            if name != option.choice:
                self.resolve(name)

    def _outdated_value(self, option: Option) -> str | None:
        value = self._marked[option.name]
        # The tool takes the strings "y" and "n" for bools, and so fails to keep them.
        can_be_kept = option.type != "string" or value not in ("n", "y")
        return option.name if can_be_kept and self._configuration.value(option.name) != value else None

    def _outdated_member(self, choice: Option) -> str | None:
        if self._configuration.user.pick(choice.name):
            return None
        chosen = [name for name in choice.members if self._marked.get(name) == "y"]
        for name in chosen:
            self._resolve_inputs(self._model.options[name])
        visible = [name for name in chosen if self._configuration.state(name).visibility != N]
        return visible[-1] if visible and self._configuration.level(visible[-1]) == N else None


def _named_by(option: Option) -> Iterator[str]:
    """What its own lines name. Those that select or set it are not among them."""
    own = [each for each in option.defaults if each.keyword == "default"]
    for lines in (option.definitions, option.prompts, own, option.ranges, option.selects, option.implies):
        yield from (word for line in lines for each in line.conditions for word in words(each.expr))
    yield from (word for default in own for word in words(default.value))
    yield from (word for limits in option.ranges for end in (limits.low, limits.high) for word in words(end))
