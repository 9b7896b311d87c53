"""Draws blocked goals on real kernels, and replays the first fix for each through conf.

python -m tests.sweeps.fixes [--goals 1000] [--seed 0] [--jobs N]
"""

import argparse
import gc
import lzma
import os
import statistics
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random
from typing import NamedTuple

from configurator.model import dotconfig
from configurator.model.editing import assignable
from configurator.reasoning.compare.diff import edits_between
from configurator.reasoning.fix.fixes import find_fixes
from configurator.reasoning.goals import Goal
from configurator.reasoning.sat.solver import Deadline
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.support import debian, replay
from tests.sweeps.kernel_oracle import Oracle

BASES = [(version, base) for version in ("6.12", "6.1") for base in ("x86_64", "arm64", "debian")]
DEFCONFIGS = {"x86_64": "arch/x86/configs/x86_64_defconfig", "arm64": "arch/arm64/configs/defconfig"}


class Result(NamedTuple):
    base: str
    goal: Goal
    status: str
    seconds: float  # of CPU, with the tree loaded
    proved: bool
    fault: str | None


def base_text(oracle, version, base):
    if base != "debian":
        return oracle.defconfig(DEFCONFIGS[base]).config
    return oracle.olddefconfig(lzma.decompress(debian.debian_config(version).read_bytes()).decode())


def blocked_goals(configuration, count, random):
    """Values that cannot simply be set: two thirds to turn on, one third to turn off."""
    options = [option for option in configuration.model.stored_options() if option.is_logical]
    on = [
        Goal(option.name, value)
        for option in options
        for value in (("m", "y") if option.type == "tristate" else ("y",))
        if configuration.value(option.name) != "y" and value not in assignable(configuration, option)
    ]
    off = [Goal(option.name, "n") for option in options if "n" not in assignable(configuration, option)]
    return random.sample(on, count - count // 3) + random.sample(off, count // 3)


def fault_of(fix, goal, model, oracle, before):
    after, messages = oracle.olddefconfig_with_messages(replay.with_edits(model, before[0], fix.edits))
    if replay.values_in(after).get(goal.option, "n") != goal.value:
        return "conf does not give the goal"
    if replay.changes_between(model, before[0], after) != replay.predicted_changes(model, fix):
        return "conf's changes are not the predicted ones"
    if replay.unmet_in(messages) - replay.unmet_in(before[1]) != set(fix.unmet):
        return "conf's new warnings are not the predicted ones"
    if dotconfig.write(fix.configuration) != after:
        return "the file is not conf's"
    found = list(edits_between(fix.base, dotconfig.load(after, model)))
    if len(found) > len(fix.edits):
        return f"diff needs more edits than the fix: {found}"
    is_same = set(found) == {(edit.option, edit.new) for edit in fix.edits}
    return (
        None
        if is_same or dotconfig.write(fix.base.with_edits(found)) == after
        else "diff's edits give another file"
    )


def sweep(version, base, count, seed):
    architecture = "arm64" if base == "arm64" else "x86"
    with tempfile.TemporaryDirectory() as scratch:
        oracle = Oracle(version, architecture, scratch)
        before = oracle.olddefconfig_with_messages(base_text(oracle, version, base))
        config = Path(scratch, "config")
        config.write_text(before[0])
        workspace = open_workspace(Settings(debian.linux(version), config=config))
        extremes = [replay.values_in(oracle.preset(name).config) for name in ("allyes", "allmod", "allno")]
        results = []
        for goal in blocked_goals(workspace.configuration, count, Random(f"{seed} {version} {base}")):
            started = time.process_time()
            with Deadline(300) as deadline:
                answer = find_fixes(workspace.configuration, [goal], 1, deadline)
            seconds = time.process_time() - started
            fault = "undecided" if answer.status == "undecided" else None
            if answer.fixes:
                fault = fault_of(answer.fixes[0], goal, workspace.model, oracle, before)
            elif any(values.get(goal.option, "n") == goal.value for values in extremes):
                fault = "called impossible, but allyes, allmod or allno reaches it"
            elif not (answer.impossibility and answer.impossibility.reasons):
                fault = "called impossible without a reason"
            results.append(
                Result(f"{version} {base}", goal, answer.status, seconds, answer.best_proved, fault)
            )
        return results


def report(results):
    for result in results:
        if result.fault:
            print(f"{result.base}: {result.goal.option}={result.goal.value}: {result.fault}")
    print(f"{len(results)} goals: {dict(Counter(result.status for result in results))}")
    print(f"Faults: {sum(bool(result.fault) for result in results)}")
    print(f"First fixes not proved the cheapest: {sum(not result.proved for result in results)}")
    for status in ("fixable", "impossible"):
        times = sorted((each.seconds, each.base, each.goal) for each in results if each.status == status)
        if times:
            seconds = [each[0] for each in times]
            median, p95 = statistics.median(seconds), seconds[int(len(seconds) * 0.95)]
            print(f"CPU seconds, {status}: median {median:.3f}, p95 {p95:.2f}, worst {seconds[-1]:.1f}")
            print(
                "  Slowest:",
                "; ".join(f"{goal[0]}={goal[1]} ({base}) {t:.1f}" for t, base, goal in times[-5:]),
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--goals", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    gc.set_threshold(200_000, 20, 100)  # as the command does
    with ProcessPoolExecutor(arguments.jobs) as pool:
        shares = [len(range(index, arguments.goals, len(BASES))) for index in range(len(BASES))]
        jobs = [
            pool.submit(sweep, *base, share, arguments.seed)
            for base, share in zip(BASES, shares, strict=True)
        ]
        results = [result for job in jobs for result in job.result()]
    report(results)
    return 1 if any(result.fault for result in results) else 0


if __name__ == "__main__":
    sys.exit(main())
