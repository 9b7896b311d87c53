"""Small models for tests."""

import re
from textwrap import dedent

from configurator.difftest.generator import random_model
from configurator.language import dialect as dialects
from configurator.model import dotconfig
from configurator.model.building import builder


def model_of(kconfig, dialect="6.12"):
    return builder.from_text(
        dedent(kconfig) + "\n", dialects.named(dialect) if isinstance(dialect, str) else dialect
    )


def with_early_tristates(random):
    """A random model for Kconfiglib in which the modules option depends on some of the others."""
    text = random_model(random, dialects.named("kconfiglib")).replace("MODULES", "OTHER")
    names = re.findall(r"^(?:menu)?config (\w+)", text, re.MULTILINE)
    one, other = random.choice(names), random.choice(names)
    links = (f"\tdefault y if {one}\n", f"\tdefault !{one}\n", f"\tdepends on {one} || {other}\n")
    modules = 'config MODULES\n\tbool "modules"\n' + random.choice(links) + "\tdefault y\n"
    return f"{text}{modules}config {other}\n\t{random.choice(('imply', 'imply', 'select'))} MODULES\n"


def configuration_of(kconfig, config="", dialect="6.12"):
    return dotconfig.load(dedent(config), model_of(kconfig, dialect))
