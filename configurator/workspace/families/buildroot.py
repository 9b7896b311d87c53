"""Buildroot."""

from configurator.workspace.makefile import GOAL, MakefileTree
from configurator.workspace.runner import Runner
from configurator.workspace.tree import Environment, MakeEnvironment


class Buildroot(MakefileTree):
    markers = ("Makefile", "package/pkg-generic.mk")
    root = "Config.in"
    conf_sources = "support/kconfig"
    prefix = ""
    config_variable = "BR2_CONFIG"
    product = "system"
    after_save = (
        "Buildroot does not build a package again when its options change; `make clean` starts afresh"
    )
    make_arguments = (f"noconfig_targets={GOAL}",)
    recipe_assignments = "$(COMMON_CONFIG_ENV)"

    def environment(self, runner: Runner, user: Environment) -> MakeEnvironment:
        """Its Makefile generates some Kconfig files. Those of an earlier `make` remember its BR2_EXTERNAL;
        failing them, we take the ones just made in the scratch folder."""
        asked = super().environment(runner, user)
        name = ".br2-external.in.paths"
        generated = (self.output if self.output != self.source else self.source / "output") / name
        if not generated.is_file() or "BR2_EXTERNAL" in user:
            generated = runner.folder / "output" / name
        variables = asked.variables | {"BASE_DIR": str(generated.parent)}
        return asked._replace(variables=variables, makefiles=[*asked.makefiles, generated])
