"""Random samples. Each is drawn as randconfig draws, and then mended, so the draw is not uniform."""

import hashlib
from collections.abc import Iterator
from random import Random

from configurator.language.text import encode
from configurator.model import presets
from configurator.model.evaluator import Configuration
from configurator.reasoning.sampling.space import Space


def random_samples(space: Space, seed: int) -> Iterator[Configuration]:
    """Distinct ones, until there are no more."""
    random = Random(seed)
    seen: set[bytes] = set()
    while sample := space.near(_drawn(space, random), random, lambda each: _digest(each) not in seen):
        seen.add(_digest(sample))
        yield sample


def _digest(sample: Configuration) -> bytes:
    return hashlib.sha256(encode(repr(list(sample.user.items())))).digest()


def _drawn(space: Space, random: Random) -> dict[str, str]:
    model = space.model
    asked = [(name, value) for name, value in space.goals if value is not None]
    drawn = presets.randomized(model, random, seed_lines=asked or None)
    # The lines of a choice's members mean something only in their order, so take what comes of them.
    return {**drawn.user, **{name: drawn.value(name) for name in model.choice_of}}
