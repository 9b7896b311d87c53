"""Running lint on a tree: on the architecture at hand, or on all of them."""

from collections.abc import Callable, Container, Hashable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property

from configurator.cli.answering import surroundings_of
from configurator.cli.common import Progress, solving
from configurator.cli.workers import in_parallel
from configurator.errors import ConfiguratorError
from configurator.model.graph import RecursiveDependencyError
from configurator.model.model import Model
from configurator.reasoning.lint.architectures import Tally
from configurator.reasoning.lint.explaining import explain_cycle
from configurator.reasoning.lint.findings import KINDS, Defect, Finding, Scope
from configurator.reasoning.lint.linter import Linter, Survey
from configurator.reasoning.lint.references import recursive_dependencies
from configurator.reasoning.solver import Deadline
from configurator.render.text import count
from configurator.workspace.makefile import guess_environment
from configurator.workspace.names import names_for_completion
from configurator.workspace.settings import Settings
from configurator.workspace.tree import Tree
from configurator.workspace.workspace import Workspace, open_workspace


class UnloadableError(ConfiguratorError):
    """conf refuses the tree for its recursive dependencies. They are then all that can be found."""

    def __init__(self, findings: list[Finding]) -> None:
        super().__init__(findings)
        self.findings = findings


@dataclass
class _Run:
    settings: Settings
    tree: Tree
    scope: Scope
    deadline: Deadline
    progress: Progress

    def _warn_of(self, unchecked: set[str]) -> None:
        if unchecked:
            skipped = count(sum(name[0] != "<" for name in unchecked), "option")
            self.progress.warn(f"not checked: {skipped} in or below a recursive dependency")


class OneArchitecture(_Run):
    @cached_property
    def workspace(self) -> Workspace:
        return _opened(self.settings, self.progress.warn, self.progress.show)

    @cached_property
    def _linter(self) -> Linter:
        return Linter(self.workspace.model, self.deadline, self.progress.show)

    @property
    def architecture(self) -> str | None:
        return self.workspace.architecture

    @property
    def model(self) -> Model:
        return self.workspace.model

    def defects(self) -> list[Defect]:
        linter = self._linter
        with solving():
            survey = linter.survey(self.scope, _names_in_tree(self.settings, self.tree, self.scope))
        self._warn_of(survey.unchecked)
        return survey.defects

    def explained(self, defects: Sequence[Defect]) -> list[Finding]:
        with solving():
            return self._linter.explain(defects, surroundings_of(self.workspace), self.workspace.prefix)


@dataclass
class AllArchitectures(_Run):
    processes: int
    _where: dict[Hashable, list[str]] = field(default_factory=dict)

    architecture = "all"
    model = None

    def defects(self) -> list[Defect]:
        architectures = self._architectures()
        tally = Tally(architectures)
        names = _names_in_tree(self.settings, self.tree, self.scope)
        surveys = in_parallel(
            lambda each: self._survey(each, names, tally.refuted),
            architectures,
            self.processes,
            self.deadline,
        )
        self.progress.show(f"0 of {len(architectures)} architectures checked")
        with closing(surveys):
            for done, (architecture, survey) in enumerate(surveys, 1):
                tally.add(architecture, survey)
                self.progress.show(f"{done} of {len(architectures)} architectures checked")
        self._warn_of(tally.unchecked)
        sightings = [each for each in tally.sightings() if self.scope.covers(each.defect.at)]
        self._where = {defect.key: where for defect, where in sightings}
        return [each.defect for each in sightings]

    def explained(self, defects: Sequence[Defect]) -> list[Finding]:
        shares: dict[str, list[Defect]] = {}
        for defect in defects:
            shares.setdefault(self._where[defect.key][0], []).append(defect)
        findings: dict[Hashable, Finding] = {}
        answers = in_parallel(
            lambda each: self._explain(each, shares[each]), list(shares), self.processes, self.deadline
        )
        with closing(answers):
            for _, share in answers:
                findings.update({finding.defect.key: finding for finding in share})
                self.progress.show(f"{len(findings):,} of {len(defects):,} findings explained")
        return [
            replace(
                findings[each.key], architectures=self._where[each.key], everywhere=KINDS[each.kind].universal
            )
            for each in defects
        ]

    def _architectures(self) -> list[str]:
        """The user's own comes first, so that findings are explained in its terms."""
        names = self.tree.architectures() if self.tree.has_makefile else []
        if not names:
            raise ConfiguratorError(
                f"--all-arches needs a tree with arch/*/Kconfig; {self.tree.source} is none"
            )
        asked = {"ARCH": self.settings.arch} if self.settings.arch else self.settings.environment
        own = guess_environment(self.tree, asked)["SRCARCH"]
        return sorted(names, key=lambda name: name != own)

    def _workspace(self, architecture: str) -> Workspace:
        try:
            return _opened(replace(self.settings, arch=architecture, config=None))
        except UnloadableError:
            raise
        except ConfiguratorError as error:
            raise ConfiguratorError(f"on {architecture}: {error}") from None

    def _survey(self, architecture: str, names: Container[str], refuted: Container[Hashable]) -> Survey:
        linter = Linter(self._workspace(architecture).model)
        with solving():
            return linter.survey(self.scope._replace(every_option=True), names, refuted)

    def _explain(self, architecture: str, defects: list[Defect]) -> list[Finding]:
        workspace = self._workspace(architecture)
        with solving():
            return Linter(workspace.model).explain(defects, surroundings_of(workspace), workspace.prefix)


def _names_in_tree(settings: Settings, tree: Tree, scope: Scope) -> set[str]:
    """The model of one architecture leaves out files that define the options of others."""
    needed = "undefined" in scope.kinds and tree.has_makefile
    return set(names_for_completion(settings)) if needed else set()


def _opened(
    settings: Settings,
    warn: Callable[[str], None] = lambda _: None,
    progress: Callable[[str], None] = lambda _: None,
) -> Workspace:
    try:
        return open_workspace(settings, warn, progress)
    except RecursiveDependencyError as error:
        where = [settings.arch] if settings.arch else []
        cycles = recursive_dependencies(error.cycles)
        raise UnloadableError(
            [replace(explain_cycle(each), architectures=where) for each in cycles]
        ) from None
