"""Times configurator beside its peers on Linux 6.12, x86_64 defconfig. docs/performance.md has the results.

Each round runs every program once, so that all meet the same machine. Figures are medians.
"""

import argparse
import compileall
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import big_tree, interface, processes
from tests.support import debian, kernel

CONF, MCONF, MCP = "conf --olddefconfig", "mconf, first screen", "kconfig-mcp, load and why"
INDEX = "Kbuild index, not cached"
PARTS = ("processes", "scale", "interface", "fixes")
# Ours, the peer that it is held against, and the ratio to stay within.
TARGETS = {
    "why, nothing cached": (CONF, 1.5),
    "why, cached": (CONF, 0.25),
    "fix SND_SOC_WM8731=m, cached": (CONF, 0.35),
    INDEX: (CONF, 1),
    "interface, first screen, cached": (MCONF, 0.5),
}
# With the model at hand and the collector set as the command line sets it: imports, reading and storing.
TIME_THE_INDEX = """
import gc, os, pathlib, sys, tempfile, time
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
gc.set_threshold(200_000, 20, 100)
tree, output = map(pathlib.Path, sys.argv[1:])
workspace = open_workspace(Settings(tree, output=output))
os.environ["XDG_CACHE_HOME"] = tempfile.mkdtemp(dir=output)
started = time.perf_counter()
from configurator.reasoning.kbuild_index import load_index
load_index(workspace)
print(time.perf_counter() - started)
"""


def configurator(tree, output, *arguments):
    return [Path(sys.executable).with_name("configurator"), "-C", tree, "-O", output, *arguments]


def contestants(scratch, mconf):
    linux, output = debian.linux("6.12"), scratch / "build"
    theirs = {"env": kernel.conf_environment("6.12", output), "cwd": output}
    conf = debian.conf("6.12")
    processes.to_the_end([conf, "--defconfig=arch/x86/configs/x86_64_defconfig", "Kconfig"], **theirs)
    mcp = processes.install_kconfig_mcp()

    def ours(*arguments, cached=True):
        cache = scratch / "cache" if cached else tempfile.mkdtemp(dir=scratch)
        return configurator(linux, output, *arguments), os.environ | {"XDG_CACHE_HOME": str(cache)}

    def command(*arguments, cached=True):
        line, environment = ours(*arguments, cached=cached)
        return processes.to_the_end(line, env=environment)

    def index():
        environment = ours()[1]
        return processes.self_timed([sys.executable, "-c", TIME_THE_INDEX, linux, output], env=environment)

    def screen():
        line, environment = ours()
        return processes.to_first_screen(line, "General setup", env=environment, cwd=output)

    runs = {
        CONF: lambda: processes.to_the_end([conf, "--olddefconfig", "Kconfig"], **theirs),
        MCONF: lambda: processes.to_first_screen([mconf, "Kconfig"], "eneral setup", **theirs),
        MCP: lambda: processes.kconfig_mcp_why(mcp, "PREEMPT_RT", **theirs),
        "why, nothing cached": lambda: command("why", "PREEMPT_RT", cached=False),
        "why, cached": lambda: command("why", "PREEMPT_RT"),
        "fix SND_SOC_WM8731=m, cached": lambda: command("fix", "SND_SOC_WM8731=m"),
        INDEX: index,
        "files --modules, cached": lambda: command("files", "--modules"),
        "interface, first screen, cached": screen,
    }
    return {name: run for name, run in runs.items() if mconf or name != MCONF}


def medians(runs, rounds):
    """After one round that warms every cache."""
    results = [{name: run() for name, run in runs.items()} for _ in range(rounds + 1)][1:]
    return {
        name: processes.Run(*map(statistics.median, zip(*(each[name] for each in results), strict=True)))
        for name in runs
    }


def verdict(ratio, limit):
    return f"{'within' if ratio <= limit else 'OVER'} {limit}"


def whole_processes(scratch, mconf, rounds):
    figures = medians(contestants(scratch, mconf), rounds)
    for name, run in figures.items():
        peer, limit = TARGETS.get(name, (None, None))
        ratio = run.seconds / figures[peer].seconds if peer in figures else None
        comparison = f"{ratio:5.2f} x {peer}, {verdict(ratio, limit)}" if ratio else ""
        print(f"{name:42}{run.seconds:7.2f} s   {comparison}", flush=True)
    if not mconf:
        print("mconf was left out. `make menuconfig` builds it; name it with --mconf.")


def scale(scratch):
    linux = debian.linux("6.12")
    trees = {"one": linux, "ten": big_tree.multiply(linux, scratch / "ten", 10)}

    def cold(tree):
        cache = {"XDG_CACHE_HOME": tempfile.mkdtemp(dir=scratch)}
        return processes.to_the_end(
            configurator(tree, scratch / "none", "why", "PREEMPT_RT"), env=os.environ | cache
        )

    figures = medians({name: lambda tree=tree: cold(tree) for name, tree in trees.items()}, rounds=1)
    for measure, one, ten in zip(processes.Run._fields, figures["one"], figures["ten"], strict=True):
        name, ratio = f"ten times Linux, {measure}", ten / one
        print(f"{name:42}{ten:7.1f}     {ratio:5.1f} x {one:.1f}, {verdict(ratio, 12)}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", choices=PARTS, action="append", help="run only this part")
    parser.add_argument(
        "--mconf", type=lambda path: Path(path).absolute(), help="6.12's scripts/kconfig/mconf"
    )
    parser.add_argument("--rounds", type=int, default=7)
    arguments = parser.parse_args()
    if not (debian.linux("6.12") and debian.conf("6.12")):
        sys.exit(f"Linux 6.12 or its conf is not here: {debian.HOW_TO_SUPPLY}")
    # pip compiles what it installs. A checkout must not be timed compiling itself.
    compileall.compile_dir(Path(__file__).parents[1] / "configurator", quiet=1)
    parts = arguments.only or PARTS
    with tempfile.TemporaryDirectory() as scratch:
        if "processes" in parts:
            whole_processes(Path(scratch), arguments.mconf, arguments.rounds)
        if "scale" in parts:
            scale(Path(scratch))
    if "interface" in parts:
        subprocess.run([sys.executable, "-m", interface.__name__], check=True)
    if "fixes" in parts:
        subprocess.run([sys.executable, "-m", "tests.sweeps.fixes"], check=True)


if __name__ == "__main__":
    main()
