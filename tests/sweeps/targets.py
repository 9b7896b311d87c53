"""Draws modules and objects that the x86_64 defconfig does not build, and has conf and make judge each fix.

python -m tests.sweeps.targets [--goals 300] [--seed 0] [--linux 6.12]
"""

import argparse
import posixpath
import sys
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

from configurator.model import dotconfig
from configurator.reasoning.fix.fixes import find_fixes
from configurator.reasoning.goals import Goal
from configurator.reasoning.targets import TargetFinder, extended
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.kbuild.oracle import compiled
from tests.support import debian
from tests.sweeps.fixes import DEFCONFIGS
from tests.sweeps.kernel_oracle import Oracle


def verdicts(version, count, seed, scratch):
    """All that is drawn is in allmodconfig by make's word, so none of it is impossible."""
    tree, oracle = debian.linux(version), Oracle(version, "x86", scratch)
    config = Path(scratch, "config")
    config.write_text(oracle.defconfig(DEFCONFIGS["x86_64"]).config)
    workspace = open_workspace(Settings(tree, config=config))
    finder = TargetFinder(workspace)

    def built(text):
        return {path for _, path in compiled(tree, "x86", text)}

    have = built(config.read_text())
    lacking = [
        path for path in built(oracle.preset("allmod").config) if path.replace(".ko", ".o") not in have
    ]
    for path in Random(seed).sample(sorted(set(lacking) - have), count):
        typed = f"module:{posixpath.basename(path)}=m" if path.endswith(".ko") else f"file:{path}"
        target, _ = finder.parse(typed)
        answer = find_fixes(extended(workspace, [target]).configuration, [Goal(target.name, None)], 1)
        if not answer.fixes:
            yield typed, answer.status
            continue
        saved = dotconfig.write(dotconfig.settled(answer.fixes[0].configuration))
        if oracle.olddefconfig(saved) != saved:
            yield typed, "conf changes the file"
        else:
            yield typed, "confirmed" if path in built(saved) else "make does not list it"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--goals", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--linux", default="6.12")
    arguments = parser.parse_args()
    tally = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for goal, verdict in verdicts(arguments.linux, arguments.goals, arguments.seed, scratch):
            print(f"{goal}: {verdict}", flush=True)
            tally[verdict] += 1
    print(dict(tally))
    return int(set(tally) != {"confirmed"})


if __name__ == "__main__":
    sys.exit(main())
