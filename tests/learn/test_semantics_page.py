"""Every row of every example in docs/semantics.md, against conf and against the engine."""

import re
from pathlib import Path

import pytest

from configurator.lessons.bench import Bench
from configurator.lessons.claims import parse_claim, played
from configurator.lessons.specimen import DIALECTS, Toolchain
from tests.learn.witness import Witness, without_header

PAGE = (Path(__file__).parents[2] / "docs/semantics.md").read_text()
HEADER = "| Your lines | conf gives | In | Because |\n|---|---|---|---|\n"
EXAMPLES = re.findall(rf"```kconfig\n([^`]*)```\n\n{re.escape(HEADER)}((?:\|.*\n)+)", PAGE)
PHRASES = {
    r"no line for `(\w+)`": r"\1:absent",
    r"a warning for `(\w+)`": r"\1:unmet",
    "no warning": "quiet",
    "an error": "refused",
    "[`,]": " ",
}
SHELL = {"sh": Toolchain(prints={"false && echo y || echo n": "n"})}


def claim_of(row):
    lines, outcome, releases, _ = (cell.strip() for cell in row.strip("|").split("|"))
    for phrase, word in PHRASES.items():
        outcome = re.sub(phrase, word, outcome)
    claim = parse_claim(f"{lines.replace('`', '')} -> {outcome}")
    return claim._replace(dialects=DIALECTS if releases == "all" else releases.split(", "))


def test_no_example_is_passed_over():
    assert len(EXAMPLES) == PAGE.count("```kconfig") == PAGE.count(HEADER) > 0


@pytest.mark.parametrize(("source", "table"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_conf_gives_what_the_page_says(source, table, conf, tmp_path):
    for claim in map(claim_of, table.splitlines()):
        for dialect in claim.dialects:
            real = Witness(conf(dialect), tmp_path, dialect, source)
            assert real.failures(claim) == [], (dialect, claim)
            ours = played(Bench(source, dialect, toolchains=SHELL, toolchain="sh"), claim.moves).written
            written = real.play(claim.moves).written
            assert (ours and without_header(ours)) == (without_header(written) if written else None)
