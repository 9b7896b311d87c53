"""Lint of one model: first find the defects, which is quick, and then explain those that are wanted."""

from collections.abc import Callable, Container, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from configurator.model.model import Model
from configurator.reasoning.lint import references
from configurator.reasoning.lint.explaining import Explainer
from configurator.reasoning.lint.findings import Defect, Finding, Scope, in_order
from configurator.reasoning.lint.prover import Prover
from configurator.reasoning.lint.queries import CHECKS, Check
from configurator.reasoning.sat.solver import Deadline, OutOfTimeError


@dataclass
class Survey:
    defects: list[Defect] = field(default_factory=list)
    refuted: set[Hashable] = field(default_factory=set)  # the keys of suspects not proved guilty
    unchecked: set[str] = field(default_factory=set)  # options in or below a recursive dependency


class Linter:
    def __init__(
        self, model: Model, deadline: Deadline | None = None, progress: Callable[[str], None] = lambda _: None
    ) -> None:
        self._model = model
        self._deadline = deadline or Deadline()
        self._progress = progress
        self._any_toolchain = Prover(model, self._deadline, any_toolchain=True)
        self._this_toolchain = Prover(model, self._deadline, any_toolchain=False)
        self.ran_out = False  # then what it gave is true, but not all

    def survey(
        self, scope: Scope, defined_elsewhere: Container[str] = (), refuted: Container[Hashable] = ()
    ) -> Survey:
        """What another architecture has `refuted` is not asked again."""
        survey = Survey(unchecked=_below_cycles(self._model))
        textual = self._textual(scope, defined_elsewhere)
        survey.defects += (defect for defect in textual if scope.covers(defect.at))
        options = [each for name, each in self._model.options.items() if name not in survey.unchecked]
        for kind, check in CHECKS.items():
            if kind in scope.kinds and not self.ran_out:
                suspects = (suspect for option in options for suspect in check.suspects(option, kind))
                wanted = [each for each in suspects if scope.asks_about(each) and each.key not in refuted]
                with self._while_time_lasts():
                    self._judge(check, wanted, survey)
        # A file that is sourced twice makes two suspects of one line.
        distinct = {each.key: each for each in survey.defects if each.key not in survey.refuted}
        survey.defects = in_order(distinct.values())
        return survey

    def explain(self, defects: Sequence[Defect], only_stated: Container[str] = ()) -> list[Finding]:
        """Those that the time does not reach are stated without reasons, as are these kinds."""
        explainer = Explainer(self._any_toolchain, self._deadline)
        architectures = list(filter(None, [self._model.project.architecture]))
        findings = []
        with self._while_time_lasts():
            for number, defect in enumerate(defects, 1):
                self._deadline.check()
                self._progress(f"Explaining finding {number:,} of {len(defects):,}")
                findings.append(
                    (explainer.state if defect.kind in only_stated else explainer.explain)(defect)
                )
        findings += map(explainer.state, defects[len(findings) :])
        return [replace(each, architectures=architectures) for each in findings]

    @contextmanager
    def _while_time_lasts(self) -> Iterator[None]:
        try:
            yield
        except OutOfTimeError:
            self.ran_out = True

    def _textual(self, scope: Scope, defined_elsewhere: Container[str]) -> Iterator[Defect]:
        if "recursive-dependency" in scope.kinds:
            yield from references.recursive_dependencies(self._model.cycles)
        if "select-of-choice" in scope.kinds:
            yield from references.selects_of_members(self._model)
        if "undefined" in scope.kinds:
            self._progress("Looking for undefined names")
            yield from references.undefined_references(self._model, defined_elsewhere)

    def _judge(self, check: Check, suspects: list[Defect], survey: Survey) -> None:
        prover = self._this_toolchain if check.has_witness else self._any_toolchain
        questions = []
        for number, suspect in enumerate(suspects, 1):
            self._deadline.check()
            self._progress(f"{suspect.kind}: encoding {number:,} of {len(suspects):,}")
            questions.append(check.question(prover.encoder, self._model.options[suspect.name], suspect))

        def progress(undecided: int) -> None:
            self._progress(f"{suspects[0].kind}: {undecided:,} of {len(suspects):,} left to decide")

        with self._while_time_lasts():
            prover.decide((each.refuted_by for each in questions), progress)
            prover.decide(
                (each.shown_by for each in questions if not prover.is_possible(each.refuted_by)), progress
            )
        for suspect, (shown_by, refuted_by) in zip(suspects, questions, strict=True):
            if not prover.is_settled(refuted_by) or prover.is_possible(refuted_by):
                survey.refuted.add(suspect.key)
            elif prover.is_settled(shown_by) and prover.is_possible(shown_by):
                survey.defects.append(suspect)


def _below_cycles(model: Model) -> set[str]:
    """conf's values for these depend on the order in which it works, so nothing can be proved of them."""
    return model.downstream(
        *(name for cycle in model.cycles for link in cycle for name in (link.option, link.other))
    )
