"""Holding a model against conf from within a test."""

from textwrap import dedent

from configurator.difftest import campaign
from configurator.difftest.model_check import Effort
from configurator.difftest.oracle import Case
from configurator.difftest.report import described
from configurator.language import dialect as dialects


def lines(text):
    """Kconfig text with ; for a new line."""
    return "".join(f"{line.strip()}\n" for line in dedent(text).strip().replace(";", "\n").split("\n"))


def for_dialect(text, dialect):
    keyword = "modules" if dialects.named(dialect).modules_keyword else "option modules"
    return lines(text.replace("MODULES_FLAG", keyword))


def verdicts_of(jobs, program, dialect):
    """Fails, showing the shrunk model, on any disagreement."""
    verdicts = list(campaign.verdicts(jobs, program, dialects.named(dialect)))
    found = [line for each in verdicts if each.disagreement for line in described(each.disagreement)]
    assert not found, "\n".join(found)
    return verdicts


def verdict_of(text, program, dialect, samples=2):
    job = campaign.Job(0, Effort(whole_table=500, samples=samples), Case("model", text))
    return verdicts_of([job], program, dialect)[0]
