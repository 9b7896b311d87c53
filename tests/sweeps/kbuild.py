"""Holds what `configurator files` lists against GNU make, on real kernels. docs/kbuild.md has the results."""

import argparse
import gc
import lzma
import random
import re
import sys
import tempfile
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from configurator.language.limits import deep_recursion
from configurator.reasoning.kbuild_index import load_index
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.kbuild import oracle, preprocessor
from tests.support import debian
from tests.sweeps import kernel_oracle

VERSIONS = ("6.12", "6.1")
USUAL_DEFCONFIGS = ("defconfig", "multi_v7_defconfig", "x86_64_defconfig", "ppc64_defconfig")
COMPILED_FOLDERS = ("arch/x86", "block", "crypto", "drivers", "fs", "kernel", "lib", "mm", "net", "sound")
RANDOMISED = ("x86", "arm64", "arm", "powerpc", "riscv", "mips", "s390")


class Outcome(NamedTuple):
    listed: int
    missed: list
    extra: list
    unknown: dict


def workspace_with(tree, architecture, config):
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(config)
        file.flush()
        return open_workspace(Settings(tree, config=Path(file.name), arch=architecture))


@deep_recursion()
def compare(tree, architecture, config):
    workspace = workspace_with(tree, architecture, config)
    compilation = load_index(workspace).compiled(workspace.configuration)
    ours, theirs = oracle.in_its_terms(compilation), oracle.compiled(tree, architecture, config)
    return Outcome(len(theirs), sorted(theirs - ours), sorted(ours - theirs), compilation.unknown)


def debian_config(version):
    return lzma.decompress(debian.debian_config(version).read_bytes()).decode()


def configurations(version, architecture, randconfigs, scratch):
    """Names and texts, all of them written by conf."""
    conf = kernel_oracle.Oracle(version, architecture, scratch)
    path = min(
        kernel_oracle.defconfigs(version, architecture), key=lambda it: it.name not in USUAL_DEFCONFIGS
    )
    yield path.name, conf.defconfig(path).config
    if architecture == "x86":
        yield "Debian's", conf.olddefconfig(debian_config(version))
        yield "allmodconfig", conf.preset("allmod").config
    for seed in range(1, randconfigs + 1):
        if RANDOMISED[(seed - 1) % len(RANDOMISED)] == architecture:
            yield f"randconfig {seed}", conf.randconfig(seed).config


def compare_lines(tree, config, count):
    """Hold the lines after the conditionals of some random .c files against gcc, in and out of a module."""
    configuration = workspace_with(tree, "x86", config).configuration
    paths = sorted(path for top in COMPILED_FOLDERS for path in (tree / top).rglob("*.c"))
    random.Random(1).shuffle(paths)
    texts = ((path, path.read_text(errors="replace")) for path in paths)
    tally = Counter()
    for path, text in islice((each for each in texts if re.search("#if.*CONFIG_", each[1])), count):
        for in_module in (False, True):
            verdicts = preprocessor.verdicts(configuration, text, tree / "include/linux/kconfig.h", in_module)
            tally.update(verdicts.values() if verdicts else ["files that gcc refuses without their headers"])
            print("".join(f"  WRONG {path}\n" for each in verdicts.values() if each == "wrong"), end="")
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--linux", action="append", choices=VERSIONS, help="default: both")
    parser.add_argument("--arch", action="append", help="default: every folder of arch/")
    parser.add_argument("--random", type=int, default=10, help="runs of conf --randconfig a kernel")
    parser.add_argument(
        "--lines", type=int, help="instead, check the #ifs of this many files of a whole tree"
    )
    options = parser.parse_args()
    gc.set_threshold(1_000_000, 50, 100)
    agreed = []
    for version in options.linux or VERSIONS:
        if not (debian.linux(version) and debian.conf(version) and debian.debian_config(version)):
            parser.error(f"Linux {version} or its conf is not here: {debian.HOW_TO_SUPPLY}")
        if options.lines:
            tally = compare_lines(debian.linux(version), debian_config(version), options.lines)
            print(
                f"{version}: {dict(tally) or 'this tree has no sources; name a whole one, as in LINUX_6_12'}"
            )
            agreed.append(tally and not tally["wrong"])
            continue
        known = kernel_oracle.architectures(version)
        if unknown := set(options.arch or ()) - set(known):
            parser.error(f"Linux {version} has no arch/{min(unknown)}")
        for architecture in options.arch or known:
            with tempfile.TemporaryDirectory() as scratch:
                for name, config in configurations(version, architecture, options.random, scratch):
                    listed, missed, extra, doubts = compare(debian.linux(version), architecture, config)
                    agreed.append(not missed and not extra)
                    print(f"{version} {architecture} {name}: {listed} listed by make", flush=True)
                    for label, found in {"MISSED": missed, "EXTRA": extra, "unknown": list(doubts)}.items():
                        print("".join(f"  {label} {each}\n" for each in found[:20]), end="")
            gc.collect()
    print(f"{sum(agreed)} of {len(agreed)} configurations agree")
    sys.exit(not all(agreed))


if __name__ == "__main__":
    main()
