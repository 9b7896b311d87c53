"""Lint of a small model, held against conf's answer to every .config that the model can be given."""

import itertools
import math
import re
from collections import Counter, defaultdict
from random import Random

from configurator.difftest import exclusions
from configurator.difftest.generator import random_model
from configurator.difftest.model_check import values_in
from configurator.difftest.oracle import Case
from configurator.difftest.table import Table
from configurator.language import dialect as dialects
from configurator.language.diagnostics import KconfigError
from configurator.model import dotconfig
from configurator.model.building import builder
from configurator.model.editing import is_changeable
from configurator.reasoning.lint.findings import KINDS, Scope
from configurator.reasoning.lint.linter import Linter


def generated(seed, dialect, most_files):
    """A model's text, the model and all its .config files. None if they are too many, or it is refused."""
    text = random_model(Random(seed), dialects.named(dialect))
    try:
        model = builder.from_text(text, dialects.named(dialect))
    except KconfigError:
        return None
    columns = [
        ["", *(dotconfig.line_for(model, name, value) for value in column)]
        for name, column in Table(model).columns.items()
        if model.options[name].prompts
    ]
    if model.cycles or math.prod(map(len, columns)) > most_files:
        return None
    return text, model, ["".join(lines) for lines in itertools.product(*columns)]


def answers_of(oracle, text, model, files):
    """None if conf has no one answer for some file."""
    oracle.load(Case("generated", text))
    answers = [oracle.olddefconfig(file) for file in files]
    if any(exclusions.of_run(answer) for answer in answers):
        return None
    if any(excuse for file in files for excuse in exclusions.of_validity(dotconfig.load(file, model))):
        return None
    assert not any(answer.status for answer in answers), text
    return answers


def by_conf(model, answers):
    seen = defaultdict(set)
    for answer in answers:
        for name, value in values_in(answer.written, model).items():
            seen[name].add(value)
    stored = [option for option in model.options.values() if option.is_stored]
    tristates = [option.name for option in stored if option.type == "tristate"]
    return {
        "unmet-dependency": set().union(*(answer.unmet for answer in answers)),
        "dead": {option.name for option in stored if option.is_logical and seen[option.name] <= {"n"}},
        "never-set": {option.name for option in stored if not option.is_logical and not seen[option.name]},
        "never-m": {name for name in tristates if seen[name] - {"n"} == {"y"}},
        "never-y": {name for name in tristates if seen[name] - {"n"} == {"m"}},
    }


def blames(messages, target, selector):
    """Whether conf warned of the target, and named the selector in that warning."""
    recent = rf"detected for {target}\n(?:  .*\n)*?  - .*\b{selector} \[="
    older = rf"\(.*\b{selector}\b.*\) selects {target} which has unmet"
    return re.search(f"{recent}|{older}", messages) is not None


def compare(oracle, seed, dialect, most_files):
    """How many findings of each kind conf confirmed, or None if the model is not fit for it."""
    case = generated(seed, dialect, most_files)
    answers = case and answers_of(oracle, *case)
    if not answers:
        return None
    text, model, _ = case
    linter = Linter(model)
    findings = linter.explain(linter.survey(Scope(frozenset(KINDS))).defects)
    confirmed = Counter(models=1, runs=len(answers))
    for kind, expected in by_conf(model, answers).items():
        found = {each.defect.name for each in findings if each.defect.kind == kind}
        assert found == expected, f"{kind}, seed {seed}, {dialect}: we {found}, conf {expected}\n{text}"
        confirmed[kind] = len(found)
    for finding in findings:
        defect = finding.defect
        assert finding.statement.because, f"{defect}, seed {seed}, {dialect}\n{text}"
        if defect.kind == "unmet-dependency":
            assert finding.witness, f"{defect}, seed {seed}, {dialect}\n{text}"
            answer = oracle.olddefconfig("".join(f"{line}\n" for line in finding.witness.lines))
            assert blames(answer.messages, defect.name, defect.subject), (
                f"seed {seed}, {dialect}\n{text}{answer}"
            )
    return confirmed


def never_changeable(model, files, names):
    """By the evaluator: the options that show, but in no settled file have two values on offer."""
    shown, changeable = set(), set()
    for file in files:
        configuration = dotconfig.settled(dotconfig.load(file, model))
        options = [each for each in configuration.model.stored_options() if each.name in names]
        shown.update(each.name for each in options if configuration.state(each.name).visibility)
        changeable.update(each.name for each in options if is_changeable(configuration, each))
    return shown - changeable
