"""What a program can rely on, as a set of facts. A release records them; later code may only add to them.

python -m tests.released.surface > tests/released/data/surface-COMMIT.txt
"""

import contextlib
import dataclasses
import inspect
import io
import json
import os
import shlex
import tempfile
from pathlib import Path

import click

import configurator
from configurator.cli import main
from tests.support import debian, trees

DATA = Path(__file__).parent / "data"
FILES = {
    "missed.cfg": "CONFIG_FAST=y\nCONFIG_NEVER=y\nCONFIG_EXPERT=m\nCONFIG_DISC=y\n",
    "conflict.cfg": "# CONFIG_BUS is not set\nCONFIG_DISK=y\n",
    "clean.cfg": "CONFIG_EXPERT=y\n",
}
# Each is run in the small tree, unless it names another with -C.
COMMAND_LINES = """
    --version
    --help
    why FAST --trace --json
    why SLOTS=9 --json
    why NEVER=y --json
    why NEVER --json
    why DISK --json
    why MISSPELT
    fix FAST --json
    fix BUS=n --count 1 --verbose --json
    fix DISK=y --json
    fix DISK=y BUS=n --json
    fix BUS=n --keep DISK --json
    fix FAST=y --timeout 0 --json
    fix FAST=y --apply=1 --config applied.config
    fix FAST=y --save-as saved.config
    fix FAST=7
    fix TYPES=y -C ../linux --arch x86 --json
    fix ARM_ONLY=y -C ../linux --json
    merge clean.cfg --json
    merge missed.cfg --json
    merge missed.cfg --fix --json
    merge conflict.cfg --fix --json
    merge missed.cfg --fix --timeout 0 --json
    merge absent.cfg
    export --slice FAST --sources
    lint -C ../faulty --kind all --json
    lint -C ../faulty --save-baseline baseline.json
    lint -C ../faulty --baseline baseline.json --json
    lint -C ../faulty --timeout 0 --json
    lint -C ../linux --all-arches -j 1 --kind all --json
    lint --kind misspelt
    sample --count 2 --seed 1 --into samples --json
    sample --pairwise EXPERT,FAST --json
    sample --require NEVER --json
    sample --require TYPES -C ../linux --json
    sample --require TARGET=y --require NEEDED=n -C ../faulty --json
    sample --timeout 0 --json
    difftest --conf {conf} --random 8 -j 1 --json
    difftest --conf {conf} --dialect 4.11 -j 1 Kconfig --json
    difftest
    learn --list --json
    conf --olddefconfig absent
    conf --dialect 6.12 --listnewconfig Kconfig
"""
CONF_MODES = """oldaskconfig oldconfig syncconfig defconfig savedefconfig allnoconfig allyesconfig
    allmodconfig alldefconfig randconfig listnewconfig helpnewconfig olddefconfig yes2modconfig mod2yesconfig
    mod2noconfig silentoldconfig oldnoconfig silent"""
# Fields whose values are words that a program would test for.
ENUMERATED = ("status", "cause", "rule", "kind", "format", "check")


def flags():
    context = click.Context(main.command)
    commands = {name: main.command.get_command(context, name) for name in main.command.list_commands(context)}
    for name, command in {"(top)": main.command, **commands}.items():
        yield f"command {name}"
        options = [each for each in command.params if isinstance(each, click.Option)]
        for option in options:
            form = "" if option.is_flag else " VALUE..." if option.multiple else " VALUE"
            yield from (f"flag {name} {spelling}{form}" for spelling in option.opts)
    for mode in CONF_MODES.split():
        if "option '" not in _run(["conf", f"--{mode}", "file", "--help"])[2]:
            yield f"flag conf --{mode}"


def api():
    for name in configurator.__all__:
        thing = getattr(configurator, name)
        yield f"api {name}"
        if dataclasses.is_dataclass(thing) or inspect.isfunction(thing):
            yield from _parameters(name, thing)
        for member, value in vars(thing).items():
            if inspect.isfunction(value) and (member[0] != "_" or member == "__getitem__"):
                yield from _parameters(f"{name}.{member}", value)


def _parameters(name, function):
    parameters = inspect.signature(function).parameters.values()
    yield f"api {name} requires {[each.name for each in parameters if each.default is each.empty]}"
    for place, each in enumerate(parameters):
        position = "by keyword" if each.kind is each.KEYWORD_ONLY else f"at {place}"
        default = "" if each.default is each.empty else f" = {each.default!r}"
        yield f"api {name} takes {each.name} {position}{default}"


def answers(folder, conf):
    """Needs toy_kernel's tools on PATH."""
    trees.toy_kernel(folder)
    trees.write(folder / "faulty", {"Kconfig": (DATA / "faulty.kconfig").read_text()})
    with contextlib.chdir(trees.write(folder / "small", {"Kconfig": trees.SMALL, **FILES})):
        for line in map(str.strip, COMMAND_LINES.strip().splitlines()):
            status, output, _ = _run(shlex.split(line.format(conf=conf)))
            yield f"`{line}` exits with {status}"
            if line.endswith("--json"):
                yield from (f"`{line}` has {field}" for field in _fields(json.loads(output)))


def _run(arguments):
    streams = [io.TextIOWrapper(io.BytesIO(), write_through=True) for _ in range(2)]
    with contextlib.redirect_stdout(streams[0]), contextlib.redirect_stderr(streams[1]):
        status = main.run(arguments)
    return status, *(stream.buffer.getvalue().decode() for stream in streams)


def _fields(value, path=""):
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _fields(each, f"{path}.{'*' if key.isupper() or ' ' in key else key}")
    elif isinstance(value, list):
        for each in value:
            yield from _fields(each, f"{path}[]".replace(".because[].because[]", ".because[]"))
    if path.rpartition(".")[2] in ENUMERATED:
        yield f"{path} = {value}"
    elif path:
        yield path
        if value is not None:
            yield f"{path}: {type(value).__name__}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["PATH"] = f"{scratch}/bin:{os.environ['PATH']}"
        facts = {*flags(), *api(), *answers(Path(scratch), debian.conf("6.12"))}
    typed = {each.rpartition(": ")[0] for each in facts}
    print(*sorted(facts - typed), sep="\n")
