"""The conditionals around a line of C."""

import random
import shutil
from collections import Counter

import pytest

from configurator.errors import ConfiguratorError
from configurator.kbuild.lines import line_requirements
from configurator.language.diagnostics import Location
from configurator.language.expressions import unparse
from tests.conftest import needed
from tests.kbuild import preprocessor
from tests.kbuild.toy import KCONFIG, random_config
from tests.support.models import configuration_of, model_of

# An option's macro is 1 or undefined, and in an #if a word that is undefined counts as 0.
KCONFIG_H = """\
#include <generated/autoconf.h>
#define IS_BUILTIN(option) (option + 0)
#define IS_MODULE(option) (option##_MODULE + 0)
#define IS_ENABLED(option) (option || option##_MODULE)
#define IS_REACHABLE(option) (option || (option##_MODULE && MODULE))
"""


def random_test(chance, depth=2):
    option = f"CONFIG_{chance.choice('ABST')}"
    relation = chance.choice(("==", "!=", "<", "<=", ">", ">="))
    tests = [
        f"defined({option}{chance.choice(('', '_MODULE'))})",
        f"defined {chance.choice(('MODULE', 'CONFIG_LEVELS', 'CONFIG_BOARD', 'OTHER'))}",
        f"IS_{chance.choice(('ENABLED', 'BUILTIN', 'MODULE', 'REACHABLE'))}({option})",
        chance.choice((option, f"({option} {relation} 1)", "0", "1")),
        chance.choice((f"(CONFIG_LEVELS {relation} 3)", f"(0x3UL {relation} CONFIG_LEVELS)")),
    ]
    if depth:
        one, other = random_test(chance, depth - 1), random_test(chance, depth - 1)
        tests += [f"!({one})", f"{one} && \\\n {other}", f"{one} /* or\n */ || {other}"]
    return chance.choice(tests)


def random_conditional(chance, depth=2):
    opening = chance.choice(
        [f"# if {random_test(chance)}"] * 3 + ["#ifdef CONFIG_S // x", "#ifndef CONFIG_A"]
    )
    branches = [
        opening,
        *[f"#elif {random_test(chance)}"] * chance.randrange(2),
        *["#else"] * chance.randrange(2),
    ]
    bodies = ['char *s = "/*";\n', "/*\n#endif\n*/\n"]
    return (
        "".join(
            f"{it}\n{random_conditional(chance, depth - 1) if depth else chance.choice(bodies)}"
            for it in branches
        )
        + "#endif\n"
    )


def test_against_gcc(tmp_path):
    needed(shutil.which("gcc"), "gcc")
    (tmp_path / "kconfig.h").write_text(KCONFIG_H)
    chance, tally = random.Random(1), Counter()
    for _ in range(30):
        config = "".join(f"CONFIG_{line}\n" for line in random_config(chance).split())
        text = random_conditional(chance)
        found = preprocessor.verdicts(
            configuration_of(KCONFIG, config), text, tmp_path / "kconfig.h", chance.random() < 0.5
        )
        assert found and "wrong" not in found.values(), (config, text, found)
        tally.update(found.values())
    assert min(tally["kept"], tally["dropped"]) > 4 * tally["undecided"] > 0


def described(text, line):
    found = line_requirements(model_of(KCONFIG), text, Location("x.c", line), in_module=False)
    return [
        (each.at.line, unparse(each.expr), unparse(each.at_best), *map(str, each.doubts)) for each in found
    ]


def test_each_branch_above_is_a_requirement_at_its_own_line():
    text = "#ifdef CONFIG_A\n#elif IS_ENABLED(CONFIG_S)\nx\n#endif\n"
    assert described(text, 3) == [(1, "!A", "!A"), (2, "S != n", "S != n")]
    assert described(text, 1) == described(text, 2) == described(text, 4) == []


@pytest.mark.parametrize(
    ("text", "surely", "at_best", "named"),
    [
        ("#if SIZE >= PAGE || defined(CONFIG_A)", "A", "y", "SIZE, PAGE"),
        ("#if defined(DEBUG) && CONFIG_A", "n", "A", "DEBUG"),
        ("#ifdef CONFIG_NOWHERE", "n", "y", "CONFIG_NOWHERE"),
        ("#undef CONFIG_A\n#ifdef CONFIG_A", "n", "y", "CONFIG_A"),
        ("#if 1 || 1 ? 0 : 0", "n", "y", "1 || 1 ? 0 : 0"),
    ],
)
def test_other_macros_are_named_and_not_decided(text, surely, at_best, named):
    line = text.count("\n") + 1
    expected = (line, surely, at_best, f"x.c:{line}: no option decides {named}")
    assert described(f"{text}\nx\n#endif\n", line + 1) == [expected]


def test_an_include_guard_requires_nothing():
    assert described("/* x */\n#ifndef X_H\n#define X_H\nx\n#endif\n", 4) == []


@pytest.mark.parametrize(("text", "message"), [("x\n", "has no line 2"), ("#else\nx\n", "#else without #if")])
def test_bad_input(text, message):
    with pytest.raises(ConfiguratorError, match=message):
        described(text, 2)
