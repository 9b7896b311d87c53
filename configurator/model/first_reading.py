"""What conf before 6.8 makes of a number that is out of range in the file that it reads.

It evaluates everything with the number clamped, and only then drops the number's user value. Unless
something makes it evaluate again, other options keep what they made of the clamped value.
"""

from dataclasses import replace

from msgspec import structs

from configurator.model.configuration import Configuration
from configurator.model.evaluator import State


class _Stale(Configuration):
    def __init__(self, settled: Configuration, clamping: Configuration, dropped: list[str]) -> None:
        super().__init__(settled.model, settled.user, settled.toolchain)
        self._clamping = clamping
        self._dropped = dropped

    def _compute(self, name: str) -> State:
        return super()._compute(name) if name in self._dropped else self._clamping.state(name)

    def accepted_user_value(self, option: object) -> None:
        return None


def as_first_read(configuration: Configuration) -> Configuration:
    """The values that `conf --olddefconfig` writes. They are for writing out, not for editing."""
    clamping, dropped = _judge(configuration)
    return _Stale(configuration, clamping, dropped) if dropped else configuration


def without_out_of_range(configuration: Configuration) -> Configuration:
    """The values once conf evaluates again, as it does for `--defconfig` and `--savedefconfig`."""
    clamping, dropped = _judge(configuration)
    if not dropped:
        return configuration
    user = configuration.user.edited((name, None) for name in dropped)
    return Configuration(clamping.model, user, configuration.toolchain)


def _judge(configuration: Configuration) -> tuple[Configuration, list[str]]:
    model = configuration.model
    if model.dialect.clamp_user_values:
        return configuration, []
    clamping_model = replace(model, dialect=structs.replace(model.dialect, clamp_user_values=True))
    clamping = Configuration(clamping_model, configuration.user, configuration.toolchain)
    numbers = [name for name in configuration.user if model.types[name] in ("int", "hex")]
    return clamping, [
        name for name in numbers if clamping.violated_bound(model.options[name], clamping.user[name])
    ]
