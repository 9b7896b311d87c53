"""Every mode of the stand-in against conf, on random models with random files and answers.

python -m tests.sweeps.standin --dialect 6.12 --models 1000
"""

import argparse
import difflib
import sys
from collections import Counter
from random import Random
from typing import NamedTuple

from configurator.difftest.generator import random_model
from configurator.errors import ConfiguratorError
from configurator.language import dialect as dialects
from configurator.language.host import Host
from configurator.model.building import builder
from tests.support import debian
from tests.support.standin import run_program, run_standin

_VALUES = {
    "bool": ("n", "y"),
    "tristate": ("n", "m", "y"),
    "int": ("0", "2", "7", "-1"),
    "hex": ("0x1", "A", "0x20"),
    "string": ('""', '"a"', '"x \\" y"'),
}
_ANSWERS = ("", "", "", "y", "y", "n", "m", "1", "2", "3", "0x3", "a", "No", " yes ")
_PRESETS = ("allnoconfig", "allyesconfig", "allmodconfig", "alldefconfig")
_MODES = ("olddefconfig", "oldconfig", "oldaskconfig", "defconfig=.config", "savedefconfig=out", *_PRESETS)
_LATER_MODES = ("syncconfig", "listnewconfig", "yes2modconfig", "mod2yesconfig", "mod2noconfig")


class Trial(NamedTuple):
    files: dict
    arguments: str
    env: dict
    typed: str


def _random_config(model, random):
    options = [each for each in model.options.values() if each.type in _VALUES and not each.is_choice]
    picked = [(each.name, random.choice(_VALUES[each.type])) for each in options if random.random() < 0.6]
    random.shuffle(picked)
    return "".join(
        f"# CONFIG_{name} is not set\n" if value == "n" else f"CONFIG_{name}={value}\n"
        for name, value in picked
    )


def trials(dialect, seed, program):
    """Nothing if the model has a fault, or a cycle: `configurator difftest` sees to those."""
    random = Random(seed)
    kconfig = 'mainmenu "Title"\n' + random_model(random, dialects.named(dialect))
    remarks = []
    try:
        model = builder.from_text(kconfig, dialects.named(dialect), Host(report=remarks.append))
    except ConfiguratorError:
        return
    # conf's answer for the last two depends on what it happens to find in memory.
    if remarks or "!= y" in kconfig or any(model.types[name] == "tristate" for name in model.before_modules):
        return
    for mode in _MODES if dialect == "4.11" else _MODES + _LATER_MODES:
        files = {"Kconfig": kconfig, ".config": _random_config(model, random)}
        env = {"KCONFIG_ALLCONFIG": ".config"} if mode in _PRESETS and random.random() < 0.5 else {}
        if random.random() < 0.4:
            files = run_program([program], files, "--olddefconfig Kconfig").files
        if mode in ("oldconfig", "oldaskconfig") and random.random() < 0.2:
            files = {"Kconfig": kconfig}
        typed = "".join(random.choice(_ANSWERS) + "\n" for _ in range(random.choice((3, 40))))
        yield Trial(files, f"--{mode} Kconfig", env, typed)


def compared_parts(seen, dialect):
    """The stand-in's messages are not those of 4.11, so there it is only the configurations that count."""
    if dialect == "4.11":
        return {"status": str(seen.status), **{name: seen.files.get(name, "") for name in (".config", "out")}}
    outputs = {"status": str(seen.status), "stdout": seen.stdout, "stderr": seen.stderr}
    return {**outputs, "touched": "\n".join(seen.touched), **seen.files}


def sweep(dialect, seeds, program, report):
    """How many runs agreed, and how many differed in each part."""
    tally = Counter()
    for seed in seeds:
        for trial in trials(dialect, seed, program):
            theirs = run_program([program], *trial)
            if theirs.status < 0:
                tally["conf crashes or never ends"] += 1
                continue
            expected, ours = (
                compared_parts(each, dialect) for each in (theirs, run_standin(dialect, *trial))
            )
            differing = [part for part in expected | ours if expected.get(part) != ours.get(part)]
            if not differing:
                tally["same"] += 1
                continue
            tally["differ in stderr only" if differing == ["stderr"] else "differ"] += 1
            part = differing[0]
            lines = difflib.ndiff(
                *(each.get(part, "").splitlines(keepends=True) for each in (expected, ours))
            )
            inputs = f"{trial.files['Kconfig']}\n{trial.files.get('.config', '')}typed: {trial.typed[:60]!r}"
            report(f"== seed {seed}: {trial.env} {trial.arguments}: {differing}\n{inputs}\n{''.join(lines)}")
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--dialect", default="6.12")
    parser.add_argument("--conf", help="the program to compare with (default: Debian's for the dialect)")
    parser.add_argument("--models", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    program = options.conf or debian.conf(options.dialect)
    if not program:
        parser.error(f"the conf of Linux {options.dialect} is not here: {debian.HOW_TO_SUPPLY}")
    tally = sweep(options.dialect, range(options.seed, options.seed + options.models), program, print)
    print(", ".join(f"{kind}: {count}" for kind, count in sorted(tally.items())))
    return any(kind.startswith("differ") for kind in tally)


if __name__ == "__main__":
    sys.exit(main())
