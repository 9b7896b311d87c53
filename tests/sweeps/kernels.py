"""Holds the evaluator and the CNF against conf on whole kernels: every defconfig of every architecture.

python -m tests.sweeps.kernels
python -m tests.sweeps.kernels --linux 6.12 --arch riscv --random 5 --models 5
"""

import argparse
import difflib
import gc
import itertools
import os
import re
import sys
import tempfile
from collections import Counter, defaultdict
from random import Random

from configurator.model import dotconfig, presets
from configurator.model.accidents import as_conf_writes
from configurator.model.cnf.circuit import FALSE
from configurator.model.cnf.inputs import valid_configurations
from configurator.reasoning.sat.solver import Solver
from configurator.workspace.families import find_tree
from configurator.workspace.loading import load_model
from configurator.workspace.settings import Settings
from tests.support import debian
from tests.sweeps import kernel_oracle
from tests.sweeps.kernel_oracle import Oracle

VERSIONS = ("6.1", "6.12")
_LINE = re.compile(r'^CONFIG_(\w+)=(?:"(.*)"|(.*))$', re.MULTILINE)


def values_in(config):
    """What a file from conf sets, read without our own reader. A bool or tristate with no value here is n."""
    return {name: plain or re.sub(r"\\(.)", r"\1", quoted) for name, quoted, plain in _LINE.findall(config)}


class Formula:
    """The CNF of a whole model, able to tell apart the numbers and strings of these files."""

    def __init__(self, model, configs):
        extra = defaultdict(dict)
        for config in configs:
            for name, value in values_in(config).items():
                if name in model.peers:
                    extra[name][value] = None
        encoder = valid_configurations(model, extra)
        self._options = [option for option in model.options.values() if option.is_stored]
        for name in model.rank:
            encoder.signal(name)
        self._cases = {option.name: encoder.cases(option.name) for option in self._options}
        self._solver = Solver(encoder.circuit)

    def admits(self, config):
        values = values_in(config)
        wanted = {option.name: "n" for option in self._options if option.is_logical} | values
        literals = [self._cases.get(name, {}).get(value, FALSE) for name, value in wanted.items()]
        return self._solver.satisfiable(literals)

    def random_solution(self, random):
        """Each solution has its own share of options that would rather be on."""
        share = random.uniform(0.3, 1)
        wishes = []
        for option in self._options:
            cases = {text: literal for text, literal in self._cases[option.name].items() if literal != FALSE}
            on = [text for text in cases if text != "n"]
            wish = random.choice(on) if on and (not option.is_logical or random.random() < share) else "n"
            wishes += [literal if text == wish else -literal for text, literal in cases.items()]
        self._solver.prefer(wishes)
        assert self._solver.satisfiable()
        solution = self._solver.solution()
        return {
            option.name: next(
                text for text, literal in self._cases[option.name].items() if literal in solution
            )
            for option in self._options
        }


class Sweep:
    def __init__(self, version, architecture, scratch, report):
        self.tally = Counter()
        self._label = f"{version} {architecture}"
        self._report = report
        self._tree = debian.linux(version)
        self.oracle = Oracle(version, architecture, scratch)
        self.model, _ = load_model(
            find_tree(self._tree),
            Settings(environment={**os.environ, "ARCH": architecture}),
            lambda _: None,
            lambda _: None,
        )

    def run(self, defconfigs, random_seeds, solver_seeds):
        configs = {}
        for path in defconfigs:
            start = dotconfig.load((self._tree / path).read_text(), self.model)
            ours = as_conf_writes(start, "defconfig")
            configs[path] = self.compare("defconfig", path, self.oracle.defconfig(path), ours)
        for name in presets.PRESETS:
            configs[name] = self.compare(
                "preset", name, self.oracle.preset(name), presets.preset(self.model, name)
            )
        for seed in random_seeds:
            answer = self.oracle.randconfig(seed)
            configs[f"randconfig {seed}"] = answer.config
            self._compare_minimal("randconfig", seed, answer)
        formula = Formula(self.model, configs.values())
        for name, config in configs.items():
            self._check_admitted(formula, name, config)
        for seed in solver_seeds:
            self.check_solution(f"seed {seed}", formula.random_solution(Random(seed)))
        return self.tally

    def _count(self, check, name, faults):
        faults = list(itertools.islice(faults, 20))
        self.tally[check, not faults] += 1
        if faults:
            self._report(f"FAILED {self._label} {name}: {check}\n" + "\n".join(faults))

    def compare(self, kind, name, answer, configuration):
        self._count(
            f"{kind}: same .config", name, _differences(answer.config, dotconfig.write(configuration))
        )
        self._compare_minimal(kind, name, answer)
        return answer.config

    def _compare_minimal(self, kind, name, answer):
        saved = as_conf_writes(dotconfig.load(answer.config, self.model), "savedefconfig")
        self._count(
            f"{kind}: same savedefconfig", name, _differences(answer.minimal, dotconfig.write_minimal(saved))
        )

    def _check_admitted(self, formula, name, config):
        """A file that conf itself would change is not valid, and the formula is right to refuse it."""
        if formula.admits(config):
            self._count("satisfies the CNF", name, [])
        elif values_in(self.oracle.olddefconfig(config)) == values_in(config):
            self._count("satisfies the CNF", name, ["conf leaves it unchanged, but the CNF refuses it"])
        else:
            self._report(f"{self._label} {name}: conf changes its own result, and the CNF refuses it")
            self._count("changed by conf itself, and refused by the CNF", name, [])

    def check_solution(self, name, solution):
        options = self.model.options
        text = "".join(dotconfig.line_for(self.model, each, value) for each, value in solution.items())
        after = values_in(self.oracle.olddefconfig(text))
        # A hidden number or string has no line to compare with.
        expected = {each: "n" for each in solution if options[each].is_logical} | after
        changes = (
            f"{each}: {solution.get(each)} -> {value}"
            for each, value in expected.items()
            if solution.get(each) != value
        )
        self._count("solver model left unchanged", name, changes)
        self._report(f"  {self._label} solver model, {name}: {len(after)} options set")


def _differences(theirs, ours):
    return (
        ()
        if theirs == ours
        else difflib.unified_diff(theirs.split("\n"), ours.split("\n"), "conf", "ours", n=0)
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--linux", action="append", choices=VERSIONS, help="default: both")
    parser.add_argument("--arch", action="append", help="default: every folder of arch/")
    parser.add_argument("--defconfigs", type=int, help="at most this many an architecture (default: all)")
    parser.add_argument("--random", type=int, default=100, help="runs of conf --randconfig a kernel")
    parser.add_argument("--models", type=int, default=100, help="solver models a kernel")
    options = parser.parse_args()
    # Models and formulas are a great many objects and no garbage.
    gc.set_threshold(1_000_000, 50, 100)
    failed = False
    for version in options.linux or VERSIONS:
        if not debian.linux(version) or not debian.conf(version):
            parser.error(f"Linux {version} or its conf is not here: {debian.HOW_TO_SUPPLY}")
        known = kernel_oracle.architectures(version)
        if unknown := set(options.arch or ()) - set(known):
            parser.error(f"Linux {version} has no arch/{min(unknown)}")
        architectures = options.arch or known
        total = Counter()
        for index, architecture in enumerate(architectures):
            share = slice(index, None, len(architectures))
            with tempfile.TemporaryDirectory() as scratch:
                tally = Sweep(version, architecture, scratch, lambda text: print(text, flush=True)).run(
                    kernel_oracle.defconfigs(version, architecture)[: options.defconfigs],
                    range(1, options.random + 1)[share],
                    range(1, options.models + 1)[share],
                )
            total += tally
            agreed = sum(count for (_, passed), count in tally.items() if passed)
            print(f"{version} {architecture}: {agreed} of {tally.total()} checks passed", flush=True)
            gc.collect()
        print(f"\nLinux {version}, {len(architectures)} architectures")
        for check in sorted({check for check, _ in total}):
            print(f"  {check:50}{total[check, True]:5} of {total[check, True] + total[check, False]}")
        failed |= any(not passed for _, passed in total)
    return failed


if __name__ == "__main__":
    sys.exit(main())
