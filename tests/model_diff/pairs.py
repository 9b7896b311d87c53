"""Pairs of small models, and `compare` held against conf's answer to every .config that they can be given."""

import itertools
import math
import re
from collections import Counter
from random import Random

from msgspec import structs

from configurator.difftest import exclusions
from configurator.difftest.generator import random_model
from configurator.difftest.oracle import Case
from configurator.difftest.table import Table
from configurator.language import dialect as dialects
from configurator.language.diagnostics import KconfigError
from configurator.model import dotconfig
from configurator.model.accidents import as_conf_writes
from configurator.model.building import builder
from configurator.reasoning.model_diff.search import ChangeSearch

# Those for which the tests have no conf.
OTHER_DIALECTS = {name: dialects.named(name) for name in ("6.18", *dialects.LIBRARIES)} | {
    "2006": dialects.of_2006(),
    "void selects": structs.replace(dialects.named("6.6"), select_needs_dependencies=True),
}
_PROPERTY = re.compile(r"\t(depends on|default|def_\w+|select|imply|range|visible if|optional)\b")
_REPLACEMENTS = [
    ("&&", r"||"),
    (r"\|\|", "&&"),
    ("!(?!=)", ""),
    (" != ", " = "),
    (" <= ", " < "),
    (" > ", " >= "),
    (r"\bselect\b", "imply"),
    (r"\bimply\b", "select"),
    (r"\tbool\b", "\ttristate"),
    (r"\ttristate\b", "\tbool"),
    (r"\tint\b", "\thex"),
    (r"\t(hex|bool)\b", "\tstring"),
    (r"\by$", "m"),
    (r"\b[mn]$", "y"),
    (r"\b[1235]\b", "4"),
    (r"\trange \S+", "\trange 10"),
    (r"(?<=.) if .*", ""),
    (r'(\t(?:bool|tristate|int|hex|string)) ".*', r"\1"),
    (r"(\t(?:bool|tristate|int|hex|string))$", r'\1 "shown"'),
    (r"\tdepends on ([A-Z])$", r"\tselect \1"),
    (r"(?<!config )\b[B-Z]\b", "A"),
]
_REWRITINGS = [
    (r"\tdepends on (.*) && ([^()|&\n]*)$", r"\tdepends on \2 && (\1)"),
    (r"\tdepends on ((?!.* if ).*)$", r"\tdepends on !(!(\1))"),
    (r"\tdepends on ((?!.* if ).*)$", r"\tdepends on \1\n\tdepends on y"),
    (r"(\t(?:default|select|imply|range) .*) if (.*)$", r"\1 if (\2) && (\2)"),
    (r"(\t(?:default|select|imply|range) .*)$", r"\1\n\1"),
    (r"(\t(?:select|imply) \w+) if (.*) \|\| ([^()|&\n]*)$", r"\1 if \2\n\1 if \3"),
    (r"\tdef_(bool|tristate) (.*)$", r"\t\1\n\tdefault \2"),
    (r"^if (.*)$", r"if (\1) || n"),
    (r"\A", 'comment "moved"\nconfig UNUSED\n\tbool\n'),
    (r"\A", 'choice\n\tprompt "unseen"\n\tdepends on n\nconfig UNSEEN\n\tbool "u"\nendchoice\n'),
]
# The values before and after that a bool or tristate can have in a witness.
_STEPS = {
    "now-possible": "nm ny",
    "no-longer-possible": "mn yn",
    "capped-at-m": "ym",
    "no-longer-capped": "my",
    "newly-forced": "nm ny my",
    "no-longer-forced": "mn yn ym",
    "default-changed": "nm ny my mn yn ym",
}


def _replace_one(text, random, replacements):
    places = [(found, new) for old, new in replacements for found in re.finditer(old, text, re.MULTILINE)]
    if not places:
        return text
    found, new = random.choice(places)
    return text[: found.start()] + found.expand(new) + text[found.end() :]


def mutated(text, random):
    lines = text.splitlines(keepends=True)
    properties = [place for place, line in enumerate(lines) if _PROPERTY.match(line)]
    entries = list(re.finditer(r"^config \w+\n(?:\t.*\n)*", text, re.MULTILINE))
    roll = random.random()
    if roll < 0.35 and properties:
        line = lines.pop(random.choice(properties))
        if roll < 0.15:
            lines.insert(random.choice(properties), line)
        return "".join(lines)
    if roll < 0.5 and entries:
        entry = random.choice(entries)
        rest = text[: entry.start()] + text[entry.end() :]
        start = random.choice([found.start() for found in re.finditer("^config ", rest, re.MULTILINE)] or [0])
        return rest if roll < 0.42 else rest[:start] + entry[0] + rest[start:]
    return _replace_one(text, random, _REPLACEMENTS)


def rewritten(text, random):
    """Nearly always with the same meaning. conf is the judge."""
    for _ in range(3):
        text = _replace_one(text, random, _REWRITINGS)
    return text


def generated(seed, dialect, change):
    """Two texts and their models. None if they are the same, or either is refused."""
    random, rules = Random(seed), OTHER_DIALECTS.get(dialect) or dialects.named(dialect)
    first = random_model(random, rules)
    texts = [first, change(first, random)]
    random.shuffle(texts)
    try:
        models = [builder.from_text(text, rules) for text in texts]
    except KconfigError:
        return None
    return None if texts[0] == texts[1] or any(model.cycles for model in models) else (texts, models)


def all_files(models, most):
    """Each option has no line, or one that either model might take. With a choice, in both orders."""
    columns = {}
    for model in models:
        for name, values in Table(model).columns.items():
            if model.options[name].prompts or name in model.choice_of:
                columns.setdefault(name, {"": None}).update(
                    (dotconfig.line_for(model, name, value), None) for value in values
                )
    if math.prod(map(len, columns.values())) > most:
        return None
    steps = (1, -1) if any(model.choice_of for model in models) else (1,)
    rows = itertools.product(*columns.values())
    return list(dict.fromkeys("".join(lines[::step]) for lines in rows for step in steps))


def results(oracle, text, model, files):
    """For each file, the lines that conf writes and the options that it warns of. None if it is erratic."""
    if any(excuse for file in files for excuse in exclusions.of_evaluation(dotconfig.load(file, model))):
        return None
    oracle.load(Case("generated", text))
    answers = [oracle.olddefconfig(file) for file in files]
    if any(exclusions.of_run(answer) for answer in answers):
        return None
    assert not any(answer.status for answer in answers), text
    return [(lines_in(answer.written), answer.unmet) for answer in answers]


def lines_in(config):
    return {
        found[1]: found[0] for found in re.finditer(r"^(?:# )?CONFIG_(\w+)[= ].*\n", config, re.MULTILINE)
    }


def by_evaluator(model, file):
    """The same for a dialect whose own tool is not at hand."""
    configuration = as_conf_writes(dotconfig.load(file, model))
    unmet = {name for name in model.types if configuration.state(name).unmet}
    return lines_in(dotconfig.write(configuration)), unmet


def check_by_evaluator(seed, dialect, change, files):
    """Try random files with repeated and malformed lines on a pair that is called equivalent."""
    if not (case := generated(seed, dialect, change)):
        return None
    texts, models = case
    search, random = ChangeSearch(*models), Random(seed)
    story = f"seed {seed}, {dialect}:\n{texts[0]}--- became ---\n{texts[1]}"
    changes = search.changes()
    assert not search.unconfirmed, f"no witness for {search.unconfirmed} in {story}"
    for file in (each.witness.text for each in changes):
        assert by_evaluator(models[0], file) != by_evaluator(models[1], file), (
            f"{file}is no witness in {story}"
        )
    for table in () if changes else map(Table, models):
        for file in (dotconfig.read(table.untidy_file(random), models[0]).text for _ in range(files // 2)):
            before, after = (by_evaluator(model, file) for model in models)
            assert before == after, f"called equivalent, but not for\n{file}{before}\n{after}\n{story}"
    return Counter(["different" if changes else "equivalent"])


def _fits_its_kind(change):
    before, after = (each.value or "n" for each in change.witness[3:])
    is_logical = {change.witness.before.type, change.witness.after.type} <= {"bool", "tristate"}
    return not is_logical or before + after in _STEPS.get(change.kind, before + after)


def check(oracle, seed, dialect, change, most_files):
    """Count what conf confirmed. None if the pair is of no use."""
    if not (case := generated(seed, dialect, change)):
        return None
    texts, models = case
    search = ChangeSearch(*models)
    changes = search.changes()
    # One witness proves a difference. Equivalence takes every file.
    files = [each.witness.text for each in changes] or all_files(models, most_files)
    answers = files and [results(oracle, text, model, files) for text, model in zip(*case, strict=True)]
    if not answers or None in answers:
        return None
    story = f"seed {seed}, {dialect}:\n{texts[0]}--- became ---\n{texts[1]}"
    if not changes:
        assert not search.unconfirmed, f"undecided on {story}"
        for file, before, after in zip(files, *answers, strict=True):
            assert before == after, f"called equivalent, but not for\n{file}{before}\n{after}\n{story}"
        return Counter({"equivalent": 1, "files": len(files)})
    for each, *by_conf in zip(changes, *answers, strict=True):
        name, seen = each.option, []
        for model, ours, (lines, unmet) in zip(models, each.witness[3:], by_conf, strict=True):
            line = None if ours.value is None else dotconfig.line_for(model, name, ours.value)
            seen.append((lines.get(name), name in unmet))
            assert seen[-1] == (line, ours.unmet), f"conf gives {seen[-1]} for {each}\n{story}"
        assert seen[0] != seen[1], f"conf shows no difference for {each}\n{story}"
        assert _fits_its_kind(each), f"wrong kind: {each}\n{story}"
    return Counter(["different", *(each.kind for each in changes)])
