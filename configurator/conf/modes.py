"""A run of conf: read, change as the mode says, write."""

import os
from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import cast

from configurator.conf import chance, dotconfig_io, generated, lookup
from configurator.conf.arguments import PROGRAM, Arguments, parse
from configurator.conf.console import StopError, announce, complain, say
from configurator.conf.dotconfig_io import FileRead
from configurator.conf.habits import habits_of
from configurator.conf.help_text import help_for
from configurator.conf.load_errors import load
from configurator.conf.printing import written_name
from configurator.conf.questions import Interview, new_entries
from configurator.conf.sources import Sources
from configurator.conf.state import ConfState
from configurator.errors import ConfiguratorError
from configurator.language import dialect as dialects
from configurator.language.expressions import quote
from configurator.language.text import displayable, encode
from configurator.model import dotconfig, presets
from configurator.model.model import Project

_SEED_FILES = {
    **{f"{name}config": f"{name}.config" for name in presets.PRESETS},
    "randconfig": "allrandom.config",
}
_REWRITES = {"yes2modconfig": ("y", "m"), "mod2yesconfig": ("m", "y"), "mod2noconfig": ("m", "n")}
_LISTINGS = ("listnewconfig", "helpnewconfig")


def run(words: Sequence[str]) -> int:
    """The exit status, which is 1 for every failure."""
    try:
        _ConfRun(parse(words)).finish()
    except StopError as error:
        complain(str(error))
    except BrokenPipeError:
        raise
    except (ConfiguratorError, OSError) as error:
        complain(_reason(error))
    else:
        return 0
    return 1


def _reason(error: ConfiguratorError | OSError) -> str:
    if isinstance(error, OSError):
        return f"{PROGRAM}: {f'{error.filename}: ' if error.filename else ''}{error.strerror}\n"
    return f"{PROGRAM}: {displayable(str(error))}\n"


class _ConfRun:
    def __init__(self, arguments: Arguments) -> None:
        self._arguments = arguments
        self._mode = arguments.mode
        self._seed = chance.seed()
        if self._mode == "randconfig":
            say(f"KCONFIG_SEED=0x{self._seed:X}\n")
        root = arguments.operands[0]
        tree = lookup.tree_around(root, arguments.dialect)
        dialect = dialects.named(arguments.dialect) if arguments.dialect is not None else tree.dialect()
        sources = Sources(
            dialect, habits_of(dialect) if arguments.dialect else habits_of(dialect, tree.read_conf)
        )
        self._config_name = os.environ.get(tree.config_variable, ".config")
        project = Project(prefix=os.environ.get("CONFIG_", tree.prefix))
        self._model = replace(load(sources, root), project=project)
        self._session = ConfState(self._model, sources)

    def finish(self) -> None:
        session = self._session
        strict = "KCONFIG_WERROR" in os.environ
        file = self._read_seed() if self._mode in _SEED_FILES else self._read_start()
        if strict and file and file.warned:
            raise StopError
        frozen = self._arguments.sync and bool(os.environ.get("KCONFIG_NOSILENTUPDATE"))
        if frozen and session.changed:
            raise StopError("\n*** The configuration requires explicit update.\n\n")
        self._change(file)
        if strict and session.warned_of_unmet:
            raise StopError
        if self._mode == "savedefconfig":
            self._write_minimal()
        elif self._mode not in _LISTINGS:
            if not frozen:
                self._write_config()
            self._generate()

    def _announce(self, text: str) -> None:
        if not self._arguments.silent:
            announce(text)

    # Reading

    def _read_seed(self) -> FileRead | None:
        given = os.environ.get("KCONFIG_ALLCONFIG")
        if given is None:
            return None
        own = _SEED_FILES[self._mode]
        named = given not in ("", "1")
        if file := dotconfig_io.read_first(self._session, [given] if named else [own, "all.config"]):
            return file
        raise StopError(
            f'*** Can\'t read seed configuration "{given}"!\n'
            if named
            else f'*** KCONFIG_ALLCONFIG set, but no "{own}" or "all.config" file found\n'
        )

    def _read_start(self) -> FileRead | None:
        session = self._session
        name = self._arguments.file if self._mode == "defconfig" else self._config_name
        if file := dotconfig_io.read_first(session, [name]):
            session.start_from(file.lines, flawless=file.flawless)
        elif self._mode != "defconfig" and (
            file := dotconfig_io.read_first(session, dotconfig_io.default_names(session))
        ):
            self._announce(f"using defaults found in {file.name}")
            session.start_from(file.lines, flawless=False)
        else:
            session.evaluate([self._model.modules or "n"])
            if self._mode == "defconfig":
                raise StopError(f'***\n*** Can\'t find default configuration "{name}"!\n***\n')
        return file

    # Changing

    def _change(self, file: FileRead | None) -> None:
        session, mode = self._session, self._mode
        if mode in _SEED_FILES:
            self._fill_in(file)
        elif mode in _REWRITES:
            self._rewrite(*_REWRITES[mode])
        elif mode in _LISTINGS:
            self._list_new()
        elif mode == "defconfig":
            session.confirm_modes()
            session.reevaluate(choices_first=True)
        elif mode in ("oldaskconfig", "oldconfig", "syncconfig"):
            interview = Interview(session)
            if mode == "oldaskconfig":
                interview.ask_everything()
            interview.ask_what_is_new()

    def _fill_in(self, seed: FileRead | None) -> None:
        lines = seed.lines if seed else None
        if self._mode == "randconfig":
            configuration = presets.randomized(self._model, Random(self._seed), chance.odds(), lines)
        else:
            name = cast(presets.Preset, self._mode.removesuffix("config"))
            configuration = presets.preset(self._model, name, lines)
        self._session.adopt(configuration)
        self._session.evaluate([self._model.modules or "n"])

    def _rewrite(self, old: str, new: str) -> None:
        session, model = self._session, self._model
        if model.modules and session.configuration.level(model.modules):
            # A member's y and m come to the same; it is the mode of its choice that tells them apart.
            session.note(
                (name, new)
                for name, kind in model.types.items()
                if kind == "tristate"
                and session.user_value(name) == old
                and (new == "n" or name not in model.choice_of)
            )
        session.reevaluate()

    def _list_new(self) -> None:
        session = self._session
        for entry, option in new_entries(session, self._model.entries[0]):
            if self._mode == "helpnewconfig":
                say(f"-----\n{help_for(session, entry, option)}-----\n")
            elif name := written_name(option.name):
                value = session.value(option)
                say(f"{session.prefix}{name}={quote(value) if option.type == 'string' else value}\n")

    # Writing

    def _write_minimal(self) -> None:
        session, name = self._session, self._arguments.file
        session.reevaluate()
        dotconfig_io.refuse_line_breaks(session)
        try:
            with open(name, "wb") as file:
                session.evaluate(entry.option for entry in self._model.entries if entry.option)
                file.write(encode(dotconfig.write_minimal(session.configuration)))
        except OSError:
            # The stray n is conf's.
            raise StopError(f"n*** Error while saving defconfig to: {name}\n\n") from None

    def _write_config(self) -> None:
        session, name = self._session, self._config_name
        failure = "\n*** Error during writing of the configuration.\n\n"
        if not name or os.path.isdir(name):
            raise StopError((f"{name}: Is a directory\n" if name else "config name is empty\n") + failure)
        if not session.changed:
            session.reevaluate()
        session.evaluate_entries(entry for entry in self._model.entries if entry.kind != "choice")
        dotconfig_io.refuse_line_breaks(session)
        try:
            written = dotconfig_io.write(name, dotconfig.write(session.configuration))
        except OSError as error:
            raise StopError(f"{name}: {error.strerror}\n{failure}") from None
        self._announce(f"configuration written to {name}" if written else f"No change to {name}")

    def _generate(self) -> None:
        """syncconfig always does; since 4.19 the other modes try to, for a tree that has no auto.conf yet."""
        sync, habits = self._arguments.sync, self._session.sources.habits
        exists = os.path.exists(generated.auto_conf_name())
        if not sync and (exists or not habits.always_generates):
            return
        if exists and habits.reevaluates_for_auto_conf:
            # Reading the old auto.conf made conf forget all values.
            self._session.reevaluate()
            self._session.evaluate(self._session.sources.in_table_order(self._model.options))
        dotconfig_io.refuse_line_breaks(self._session)
        try:
            generated.Generator(self._session).write()
        except (ConfiguratorError, OSError) as error:
            if sync:
                raise StopError(
                    f"{_reason(error)}\n*** Error during sync of the configuration.\n\n"
                ) from None
            if isinstance(error, ConfiguratorError):
                complain(_reason(error))
