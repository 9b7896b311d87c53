"""When conf would work out each option. Its warnings come in that order, and again after every change."""

from collections.abc import Iterable, Iterator, Set

from configurator.conf import printing
from configurator.conf.sources import Sources
from configurator.language.expressions import Expr, words
from configurator.model.evaluator import Configuration
from configurator.model.model import Option
from configurator.model.values import N


class EvaluationOrder:
    """Follows one round of evaluation, but only as far as it can lead to the options being watched."""

    def __init__(self, configuration: Configuration, sources: Sources, watched: Set[str]) -> None:
        self._configuration = configuration
        self._model = configuration.model
        self._sources = sources
        self._watched = set(watched)
        self._ahead = self._model.downstream(*watched)

    def reached_from(self, names: Iterable[str]) -> Iterator[tuple[str, str]]:
        """The watched options that asking for these makes conf work out: each once, and who asked for it."""
        path = [("", iter(names))]
        while path and self._watched:
            name = next((each for each in path[-1][1] if each in self._ahead), None)
            if name is not None:
                self._ahead.remove(name)
                inputs = self._inputs(self._model.options[name])
                path.append((name, (word for expr in inputs for word in words(expr))))
            elif (finished := path.pop()[0]) in self._watched:
                self._watched.remove(finished)
                yield finished, path[-1][0]

    def _inputs(self, option: Option) -> Iterator[Expr]:
        model, configuration = self._model, self._configuration
        if option.type == "unknown":
            return
        yield from (printing.merged(prompt.conditions, model) for prompt in option.prompts)
        if option.choice:
            yield from model.reads[option.choice]
        if option.is_choice and not model.dialect.new_choices:
            yield from model.reads[option.name]
        if option.choice or option.is_choice:
            return
        yield printing.dependencies(option, model)
        yield from printing.select_terms(option.selected_by, model, self._sources)
        yield from printing.select_terms(option.implied_by, model, self._sources)
        if option.name not in configuration.user or configuration.state(option.name).visibility == N:
            active = configuration.active_default(option)
            for default in option.defaults:
                yield printing.merged(default.conditions, model)
                if default is active:
                    yield default.value
                    break
        for limits in option.ranges:
            yield printing.merged(limits.conditions, model)
            if configuration.all_of(limits.conditions) != N:
                yield from (limits.low, limits.high)
                break
