"""Running lint on a tree: on the architecture at hand, or on all of them."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Container, Hashable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from configurator.errors import ConfiguratorError
from configurator.model.building.graph import RecursiveDependencyError
from configurator.model.model import Model, is_choice
from configurator.model.phrases import count, join_names
from configurator.reasoning.kbuild_index import NoIndexError
from configurator.reasoning.lint import baseline
from configurator.reasoning.lint.architectures import Tally
from configurator.reasoning.lint.baseline import Baseline
from configurator.reasoning.lint.explaining import explain_cycle
from configurator.reasoning.lint.findings import CODE_KINDS, KINDS, Defect, Finding, Scope, in_order
from configurator.reasoning.lint.linter import Linter, Survey
from configurator.reasoning.lint.references import recursive_dependencies
from configurator.reasoning.progress import Observer
from configurator.reasoning.sat.solver import Deadline, OutOfTimeError
from configurator.workspace.name_scan import all_names
from configurator.workspace.processes import Result, Task, in_parallel
from configurator.workspace.saving import save_text
from configurator.workspace.settings import Settings
from configurator.workspace.tree import Tree
from configurator.workspace.workspace import Workspace, open_workspace

_MOST_LISTED = 100


class UnloadableError(ConfiguratorError):
    """conf refuses the tree for its recursive dependencies. They are then all that can be found."""

    def __init__(self, findings: list[Finding]) -> None:
        super().__init__(findings)
        self.findings = findings


class LintReport(NamedTuple):
    kinds: frozenset[str]
    architecture: str | None = None
    findings: Sequence[Finding] = ()
    known: int = 0  # how many more are in the baseline
    decided: bool = True
    model: Model | None = None
    names_in_code: bool = False
    crowded: frozenset[str] = frozenset()  # kinds with too many findings to list, which have no reasons


@dataclass
class LintRun(ABC):
    settings: Settings
    tree: Tree
    scope: Scope
    deadline: Deadline
    progress: Observer
    processes: int = 1
    insisted: frozenset[str] = frozenset()  # the kinds that were asked for by name
    briefly: bool = False
    crowded: frozenset[str] = frozenset()
    architecture: str | None = None  # "all" for all of them
    model: Model | None = None
    decided: bool = True

    @abstractmethod
    def defects(self) -> list[Defect]: ...

    @abstractmethod
    def explained(self, defects: Sequence[Defect]) -> list[Finding]: ...

    def report(self, known: Baseline | None, save_to: Path | None) -> LintReport:
        try:
            in_code = {each.defect: each for each in self._findings_in_code()}
            kinds, names_in_code = self.scope.kinds, self.scope.names_in_code
            defects = in_order([*(self.defects() if kinds - CODE_KINDS else ()), *in_code])
            if save_to and not self.decided:
                self.progress.warn(f"{save_to} was not saved: a baseline must have every finding")
            elif save_to:
                identities = Counter(each.identity for each in defects)
                known = Baseline(self.architecture, sorted(kinds), identities, names_in_code)
                save_text(save_to, baseline.write(known), keep_old=False)
                self.progress.warn(f"Saved {count(len(defects), 'finding')} in {save_to}")
            elif known:
                self._warn_of_mismatch(known)
            new = known.new_among(defects) if known else defects
            in_kconfig = [each for each in new if not each.in_code]
            explained = iter(self.explained(in_kconfig) if in_kconfig else ())
            findings = [in_code[each] if each.in_code else next(explained) for each in new]
            hidden = len(defects) - len(new)
            return LintReport(
                kinds,
                self.architecture,
                findings,
                hidden,
                self.decided,
                self.model,
                names_in_code,
                self.crowded,
            )
        except UnloadableError as error:
            # No filter hides these: a run that checked nothing must not pass.
            unsaved = " or saved" if save_to else ""
            self.progress.warn(
                f"a recursive dependency keeps the tree from loading, so nothing else was checked{unsaved}"
            )
            return LintReport(frozenset({"recursive-dependency"}), findings=error.findings)
        except OutOfTimeError:
            return LintReport(self.scope.kinds, decided=False)

    def _findings_in_code(self) -> list[Finding]:
        """These are always about every architecture, for most code is dead on most of them."""
        if not (self.scope.kinds & CODE_KINDS or self.scope.names_in_code):
            return []
        from configurator.reasoning.lint.code.search import CodeSearch

        names = self._own_first(self.tree.architectures())
        first = self._workspace(names[0]) if names else _opened(self.settings)
        self.architecture = "all"
        try:
            return CodeSearch(
                names or [""],
                first,
                self._workspace,
                self.scope,
                self.deadline,
                self.progress,
                self.processes,
            ).findings()
        except NoIndexError as error:
            if self.scope.kinds & CODE_KINDS & self.insisted:
                raise
            self.progress.warn(f"dead code was not looked for: {error}")
            self.scope = self.scope._replace(kinds=self.scope.kinds - CODE_KINDS)
            return self._findings_in_code()

    def _own_first(self, architectures: list[str]) -> list[str]:
        """The user's own comes first, so that findings are explained in its terms."""
        own = self.tree.canonical_architecture(self.settings.arch or self.settings.environment.get("ARCH"))
        return sorted(architectures, key=lambda name: name != own)

    def _workspace(self, architecture: str) -> Workspace:
        try:
            return _opened(replace(self.settings, arch=architecture, config=None, in_passing=True))
        except UnloadableError:
            raise
        except ConfiguratorError as error:
            raise ConfiguratorError(f"on {architecture}: {error}") from None

    def _warn_of_mismatch(self, known: Baseline) -> None:
        warn = self.progress.warn
        if known.architecture != self.architecture:
            warn(
                f"the baseline is for architecture {known.architecture}, and this run for {self.architecture}"
            )
        if missing := sorted(self.scope.kinds.difference(known.kinds)):
            warn(f"the baseline was made without {join_names(missing)}, so all of those are new")

    def _names_in_tree(self) -> set[str]:
        """The model of one architecture leaves out files that define the options of others."""
        needed = "undefined" in self.scope.kinds and self.tree.has_makefile
        return set(all_names(self.tree)) if needed else set()

    def _warn_of(self, unchecked: set[str]) -> None:
        if unchecked:
            skipped = count(sum(not is_choice(name) for name in unchecked), "option")
            self.progress.warn(f"not checked: {skipped} in or below a recursive dependency")


class OneArchitecture(LintRun):
    def defects(self) -> list[Defect]:
        self.model = _opened(self.settings, self.progress.warn, self.progress.show).model
        self.architecture = self.model.project.architecture
        self._linter = Linter(self.model, self.deadline, self.progress.show)
        with self.progress.solving():
            survey = self._linter.survey(self.scope, self._names_in_tree())
        self._warn_of(survey.unchecked)
        self.decided = not self._linter.ran_out
        return survey.defects

    def explained(self, defects: Sequence[Defect]) -> list[Finding]:
        # With an architecture, the report leaves out what may be its doing, which only the reasons tell.
        if self.briefly and not self.architecture:
            counts = Counter(each.kind for each in defects)
            self.crowded = frozenset(kind for kind, number in counts.items() if number > _MOST_LISTED)
        with self.progress.solving():
            findings = self._linter.explain(defects, self.crowded)
        self.decided = not self._linter.ran_out
        return findings


class AllArchitectures(LintRun):
    def defects(self) -> list[Defect]:
        self.architecture, architectures = "all", self._architectures()
        tally = Tally(architectures)
        survey = partial(self._survey, names=self._names_in_tree(), refuted=tally.refuted)
        self.progress.show(f"0 of {len(architectures)} architectures checked")
        for done, found in enumerate(self._in_time(survey, architectures), 1):
            tally.add(architectures[done - 1], found)
            self.progress.show(f"{done} of {len(architectures)} architectures checked")
        self._warn_of(tally.unchecked)
        sightings = [each for each in tally.sightings() if self.scope.covers(each.defect.at)]
        if not self.decided:
            # An architecture that was not reached may refute these.
            sightings = [each for each in sightings if not KINDS[each.defect.kind].universal]
        self._where = {defect.key: where for defect, where in sightings}
        return [each.defect for each in sightings]

    def explained(self, defects: Sequence[Defect]) -> list[Finding]:
        shares: dict[str, list[Defect]] = {}
        for defect in defects:
            shares.setdefault(self._where[defect.key][0], []).append(defect)
        findings: dict[Hashable, Finding] = {}
        for explained in self._in_time(self._explain, list(shares.items())):
            findings.update({finding.defect.key: finding for finding in explained})
            self.progress.show(f"{len(findings):,} of {len(defects):,} findings explained")
        for architecture, share in shares.items():
            if share[0].key not in findings:
                stated = Linter(self._workspace(architecture).model, self.deadline).explain(share)
                findings.update({finding.defect.key: finding for finding in stated})
        return [
            replace(
                findings[each.key], architectures=self._where[each.key], everywhere=KINDS[each.kind].universal
            )
            for each in defects
        ]

    def _in_time(self, work: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result]:
        try:
            with closing(in_parallel(work, tasks, self.processes, self.deadline.check)) as results:
                yield from results
        except OutOfTimeError:
            self.decided = False

    def _architectures(self) -> list[str]:
        if not (names := self.tree.architectures()):
            raise ConfiguratorError(
                f"--all-arches needs a tree with several architectures; {self.tree.source} is none"
            )
        return self._own_first(names)

    def _survey(self, architecture: str, names: Container[str], refuted: Container[Hashable]) -> Survey:
        linter = Linter(self._workspace(architecture).model)
        with self.progress.solving():
            return linter.survey(self.scope._replace(every_option=True), names, refuted)

    def _explain(self, share: tuple[str, list[Defect]]) -> list[Finding]:
        linter = Linter(self._workspace(share[0]).model)
        with self.progress.solving():
            return linter.explain(share[1])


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
