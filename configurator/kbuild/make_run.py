"""One run of make for all configurations at once: both sides of a conditional are read, under guards."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from configurator.kbuild import syntax
from configurator.kbuild.functions import in_tree
from configurator.kbuild.guards import (
    ALWAYS,
    NEVER,
    Guard,
    TooComplexError,
    any_of,
    both,
    either,
    negated,
    text_test,
    unless,
)
from configurator.kbuild.make_inputs import MakeInputs
from configurator.kbuild.segments import UNKNOWN, Segments, cases, could_be, under, words
from configurator.kbuild.syntax import MakeStatement
from configurator.kbuild.variables import LazyValues, MakeAssignment, Site, Variables
from configurator.language.diagnostics import Location

# conf writes these. They hold the options, which are open here, and may be left from an earlier build.
_GENERATED = "include/config/"
_ONE_VARIABLE = re.compile(r"\$[({](\w+)[)}]")
_NAME_AND_OPTION = re.compile(r"([\w.-]+)\$\((\w+)\)")
# A variable that refers to itself ends in a RecursionError.
BEYOND_US = (TooComplexError, RecursionError)


class _Branch(NamedTuple):
    outside: Guard  # what holds after the `endif`
    untaken: Guard  # what is left for an `else`


class MakeRun:
    def __init__(
        self, inputs: MakeInputs, inherited: LazyValues, assigned: Mapping[str, tuple[MakeAssignment, ...]]
    ) -> None:
        self.variables = Variables(inputs, inherited, assigned, self._evaluate)
        self.rules: list[tuple[MakeStatement, Site]] = []
        self.gaps: list[Guard] = []  # when something is left unread; each holds a doubt that says what
        self._inputs = inputs
        self._reading: list[str] = []
        self._overridden: dict[str, Guard] = {}
        self._has_eval = False
        self._exports_all = NEVER

    def read(self, path: str, guard: Guard = ALWAYS) -> bool:
        """Read a makefile, if it is there."""
        text = self._inputs.read(path)
        if text is not None:
            self._reading.append(path)
            self._run(text, Location(path, 0), guard)
            self._reading.pop()
        return text is not None

    def set(self, name: str, text: str, at: Location) -> None:
        self.variables.assign(name, MakeAssignment(":=", text, at, next(self._inputs.clock), ALWAYS))

    def exports(self, site: Site) -> LazyValues:
        for name in self.variables.assigned if self._exports_all else ():
            if name.isidentifier():
                self.variables.export(name, self._exports_all, wanted=True)
        return self.variables.exports(site)

    def give_up(self, site: Site, reason: str) -> None:
        self.gaps.append(both(site.guard, self._inputs.doubt(site.at, reason)))

    def _evaluate(self, text: str, site: Site) -> None:
        if UNKNOWN in text.partition("=")[0]:
            self.give_up(site, "the text of this $(eval) is not known")
        elif site.guard:
            self._run(text, site.at, site.guard)

    def _run(self, text: str, origin: Location, guard: Guard) -> None:
        """`origin` has a line number only for the text of an `$(eval)`."""
        branches: list[_Branch] = []
        chained = False
        for statement in syntax.statements(text):
            at = origin if origin.line else Location(origin.file, statement.line)
            site = Site(at, guard=guard)
            kind = statement.kind
            if kind.startswith("if"):
                outside = branches.pop().outside if chained else guard
                holds = self._test(statement, site) if guard else NEVER
                branches.append(_Branch(outside, unless(guard, holds)))
                guard = both(guard, holds)
            elif kind.startswith("else") and branches:
                guard = branches[-1].untaken
            elif kind == "endif" and branches:
                guard = branches.pop().outside
            elif guard:
                try:
                    self._carry_out(statement, site)
                except BEYOND_US:
                    self.give_up(site, "this line is too complex to follow")
            chained = kind == "else if" and bool(branches)
        if branches:
            self.give_up(site._replace(guard=branches[0].outside), "an endif is missing")

    def _carry_out(self, statement: MakeStatement, site: Site) -> None:
        _, kind, left, right, _ = statement
        if kind == "!=":
            self._assign(statement._replace(kind="=", right=UNKNOWN), site)
        elif kind.endswith("=") or kind == "undefine":
            self._assign(statement, site)
        elif kind == "rule":
            if right.strip():
                self.rules.append((statement, site._replace(moment=next(self._inputs.clock))))
        elif kind.endswith("include"):
            for path in self._words(left, site):
                self._include(path.text, site._replace(guard=path.guard), optional=kind != "include")
        elif kind == "export" and not left:
            self._exports_all = either(self._exports_all, site.guard)
        elif kind.endswith("export"):
            for name in self._words(left, site):
                self.variables.export(name.text, name.guard, wanted=kind == "export")
        elif kind == "expand":
            # What is left must be a rule. A command is run here for its effect, and prints nothing.
            left_over = [word for word in self._words(left, site) if word.text != UNKNOWN]
            if left_over and not any(":" in word.text for word in left_over):
                self.give_up(site._replace(guard=left_over[0].guard), "make would refuse this line")
        elif kind != "vpath":
            self.give_up(site, "make would refuse this line")

    def _words(self, text: str, site: Site) -> Segments:
        return under(site.guard, words(self.variables.expand(text, site)))

    def _assign(self, statement: MakeStatement, site: Site) -> None:
        _, operator, target, text, overrides = statement
        self._has_eval = self._has_eval or "$(eval" in text
        moment = next(self._inputs.clock)
        for name, own in self._names(target, site).items() if "$" in target else [(target, ALWAYS)]:
            guard = both(site.guard, own)
            if overrides:
                self._overridden[name] = either(self._overridden.get(name, NEVER), guard)
            elif name in self._overridden:
                guard = unless(guard, self._overridden[name])
            if not guard:
                continue
            assignment = MakeAssignment(operator, text, site.at, moment, guard)
            if self._has_eval and operator == ":=":
                # The expansion may assign to other variables, so it cannot wait.
                assignment.expanded = self.variables.expand(text, site._replace(guard=guard))
                assignment.moment = next(self._inputs.clock)
            self.variables.assign(name, assignment)

    def _names(self, target: str, site: Site) -> dict[str, Guard]:
        """Most lines assign to a word and an option, as in `obj-$(CONFIG_X)`, and are worth a short cut."""
        if not (match := _NAME_AND_OPTION.fullmatch(target)) or not match[2].startswith(self._inputs.prefix):
            return self.variables.names(target, site)
        if self.variables.may_be_set(match[2]) or self._inputs.scalar(match[2]):
            return self.variables.names(target, site)
        return {match[1] + text: guard for text, guard in self._inputs.levels(match[2]).items()}

    def _include(self, path: str, site: Site, *, optional: bool) -> None:
        path = in_tree(path)
        if UNKNOWN in path:
            self.give_up(site, "the name of the included file is not known")
        elif path in self._reading:
            self.give_up(site, f"{path} includes itself")
        elif not (path.startswith(_GENERATED) or self.read(path, site.guard) or optional):
            self.give_up(site, f"{path} is missing")

    def _test(self, statement: MakeStatement, site: Site) -> Guard:
        _, kind, left, right, _ = statement
        try:
            holds = self._equal(left, right, site) if kind.endswith("eq") else self._defined(left, site)
            return negated(holds) if kind.startswith("ifn") else holds
        except BEYOND_US:
            return self._inputs.doubt(site.at, "this test is too complex to follow")

    def _defined(self, text: str, site: Site) -> Guard:
        def defined(name: str) -> Guard:
            if scalar := self._untouched_scalar(name):
                return negated(text_test(scalar, ""))
            return self.variables.not_empty(self.variables.value(name, site, expanded=False), site)

        return any_of(both(guard, defined(name)) for name, guard in self.variables.names(text, site).items())

    def _equal(self, left: str, right: str, site: Site) -> Guard:
        if "$" not in left:
            left, right = right, left
        variable = _ONE_VARIABLE.fullmatch(left)
        if variable and "$" not in right and (scalar := self._untouched_scalar(variable[1])):
            return text_test(scalar, right)
        value = self.variables.expand(left, site)
        if not right:
            return negated(self.variables.not_empty(value, site))
        others = cases(self.variables.expand(right, site)).items()
        return any_of(
            both(shared, self._same(one, other, site))
            for one, guard in cases(value).items()
            for other, own in others
            if (shared := both(guard, own))
        )

    def _same(self, one: str, other: str, site: Site) -> Guard:
        if UNKNOWN in other:
            one, other = other, one
        if UNKNOWN not in one:
            return ALWAYS if one == other else NEVER
        return self.variables.undecided(site) if UNKNOWN in other or could_be(one, other) else NEVER

    def _untouched_scalar(self, variable: str) -> str | None:
        return None if self.variables.may_be_set(variable) else self._inputs.scalar(variable)
