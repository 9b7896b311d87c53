"""Goals that are formulas. Each becomes an option of its own, so that all that serves options serves it."""

from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar, cast

from configurator.language.expressions import words
from configurator.model.model import Model, Option

Item = TypeVar("Item")


def with_targets(model: Model, targets: Sequence[Option]) -> Model:
    """Add options that read the model's own, and that nothing reads or saves."""
    reads: dict[str, Sequence[str]] = {}
    readers: dict[str, Sequence[str]] = {}
    for target in targets:
        named = dict.fromkeys(word for each in target.own_conditions() for word in words(each.expr))
        reads[target.name], readers[target.name] = [name for name in named if name in model.types], []
        for name in reads[target.name]:
            readers[name] = [*(readers.get(name) or model.readers[name]), target.name]
    return replace(
        model,
        options=_over(model.options, {target.name: target for target in targets}),
        types={**model.types, **dict.fromkeys(reads, "bool")},
        rank={**model.rank, **{name: place for place, name in enumerate(reads, len(model.rank))}},
        reads=_over(model.reads, reads),
        readers=_over(model.readers, readers),
    )


def _over(old: Mapping[str, Item], new: dict[str, Item]) -> Mapping[str, Item]:
    """A copy would decode every option of a cached model."""
    return ChainMap(new, cast(Any, old))
