"""The variables of one run of make, and the expansion of texts that use them.

Assignments are only noted, each with its moment, and a variable is worked out when it is asked for. Most are
compiler flags, which depend on hundreds of options and commands and which nobody asks for.
"""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from types import MappingProxyType
from typing import NamedTuple

from configurator.kbuild import functions, syntax
from configurator.kbuild.guards import ALWAYS, NEVER, Guard, TooComplexError, both, either, negated, unless
from configurator.kbuild.make_inputs import MakeInputs
from configurator.kbuild.segments import (
    SEPARATOR,
    UNKNOWN,
    Segment,
    Segments,
    cases,
    could_be,
    filled,
    joined,
    trimmed,
    under,
    words,
)
from configurator.language.diagnostics import Location

_MOST_EXPANSIONS = 200_000
_MOST_SEGMENTS = 50_000
_SILENT = ("info", "warning", "error")

LazyValues = Mapping[str, Callable[[], Segments]]


class Site(NamedTuple):
    """Where and when a text is expanded."""

    at: Location
    moment: int = sys.maxsize  # only earlier assignments count
    guard: Guard = ALWAYS  # for the expansion to happen at all
    bound: LazyValues = MappingProxyType({})  # by `foreach` and `call`

    def narrowed(self, guard: Guard) -> "Site":
        return self._replace(guard=both(self.guard, guard))


@dataclass(slots=True)
class MakeAssignment:
    operator: str  # =, :=, +=, ?= or undefine
    text: str
    at: Location
    moment: int
    guard: Guard
    expanded: Segments | None = None  # the text at its own moment, once that has been needed


class Variables:
    def __init__(
        self,
        inputs: MakeInputs,
        inherited: LazyValues,
        assigned: Mapping[str, tuple[MakeAssignment, ...]],
        evaluate: Callable[[str, Site], None],
    ) -> None:
        """`inherited` is from the make that started this one, and `evaluate` carries out `$(eval)`."""
        self.assigned = dict(assigned)
        self.exported: dict[str, Guard] = {}
        self._inputs = inputs
        self._inherited = inherited
        self._evaluate = evaluate
        self._vaguely_named: list[tuple[str, MakeAssignment]] = []
        self._expansions = 0

    def assign(self, name: str, assignment: MakeAssignment) -> None:
        if UNKNOWN in name:
            doubt = self._inputs.doubt(assignment.at, "the name of this variable is not known")
            assignment.guard = both(assignment.guard, doubt)
            self._vaguely_named.append((name, assignment))
        else:
            self.assigned[name] = (*self.assigned.get(name, ()), assignment)

    def exports(self, site: Site) -> LazyValues:
        """Get the variables that a make started by this one inherits."""

        def value(name: str, guard: Guard) -> Segments:
            return under(guard, self.value(name, site))

        changed = dict.fromkeys(self._inherited.keys() & self.assigned.keys(), ALWAYS) | self.exported
        own = {name: cache(partial(value, name, guard)) for name, guard in changed.items()}
        return {**self._inherited, **own} if own else self._inherited

    def export(self, name: str, guard: Guard, *, wanted: bool) -> None:
        before = self.exported.get(name, ALWAYS if name in self._inherited else NEVER)
        self.exported[name] = either(before, guard) if wanted else unless(before, guard)

    def may_be_set(self, *names: str) -> bool:
        """Whether any makefile may have given a value to one of these variables."""
        unset = self.assigned.keys().isdisjoint(names) and self._inherited.keys().isdisjoint(names)
        return not unset or bool(self._vaguely_named)

    def value(self, name: str, site: Site, *, expanded: bool = True) -> Segments:
        """Work out a variable. `ifdef` looks at a recursive one without expanding it."""
        if name in site.bound:
            return site.bound[name]()
        if (given := self._inputs.command_line.get(name)) is not None:
            return [Segment(ALWAYS, given)] if given else []
        if UNKNOWN in name:
            return [Segment(ALWAYS, UNKNOWN)]
        value = self._inputs.option_text(name)
        if name in self._inherited:
            value = value + under(negated(filled(value)[0]), self._inherited[name]())
        history = self._history(name, site.moment)
        return self._replay(history, value, site, expanded) if history else value

    def _history(self, name: str, moment: int) -> list[MakeAssignment]:
        history = list(self.assigned.get(name, ()))
        if vague := [each for pattern, each in self._vaguely_named if could_be(pattern, name)]:
            history = sorted(history + vague, key=lambda each: each.moment)
        return [each for each in history if each.moment < moment]

    def _replay(self, history: list[MakeAssignment], start: Segments, site: Site, expand: bool) -> Segments:
        value = list(start)
        has_default = any(each.operator == "?=" for each in history)
        defined = either(*filled(value)) if has_default else NEVER
        simple = NEVER  # when the variable is one that `+=` expands at once
        for each in history:
            guard = unless(each.guard, defined) if each.operator == "?=" else each.guard
            if guard == ALWAYS and each.operator != "+=":
                value, simple = [], ALWAYS if each.operator == ":=" else NEVER
            elif each.operator != "+=":
                value = under(negated(guard), value)
                simple = either(simple, guard) if each.operator == ":=" else unless(simple, guard)
            if has_default:
                defined = unless(defined, guard) if each.operator == "undefine" else either(defined, guard)
            separator = SEPARATOR if each.operator == "+=" else ""
            if "$" not in each.text:
                value += [Segment(guard, separator + each.text, each.at)] if guard and each.text else []
                continue
            value += [Segment(guard, separator)] if separator else []
            if early := both(guard, simple):
                value += under(early, self._expand_once(each))
            if late := unless(guard, simple):
                later = site._replace(at=each.at).narrowed(late)
                value += under(late, self.expand(each.text, later) if expand else [Segment(ALWAYS, "$")])
        return value

    def _expand_once(self, assignment: MakeAssignment) -> Segments:
        """Expand an assignment's text as make does on reaching it."""
        if assignment.expanded is None:
            site = Site(assignment.at, assignment.moment, assignment.guard)
            assignment.expanded = self.expand(assignment.text, site)
        return assignment.expanded

    def expand(self, text: str, site: Site) -> Segments:
        self._expansions += 1
        value: Segments = []
        touching = False
        for part in syntax.parts(text):
            if isinstance(part, str):
                value.append(Segment(ALWAYS, part, site.at))
                touching = not part[-1].isspace()
            else:
                more = self._call(*part, site) if part.function else self._reference(part.body, site)
                value += trimmed(more) if touching else more
                touching = True
        if self._expansions > _MOST_EXPANSIONS or len(value) > _MOST_SEGMENTS:
            raise TooComplexError
        return value

    def names(self, text: str, site: Site) -> dict[str, Guard]:
        """List what a variable's name can expand to."""
        return cases(self.expand(text, site)) if "$" in text else {text: ALWAYS}

    def not_empty(self, value: Segments, site: Site) -> Guard:
        surely, unknown = filled(value)
        if not unless(unknown, surely):
            return surely
        return either(surely, both(unknown, self.undecided(site)))

    def undecided(self, site: Site) -> Guard:
        return self._inputs.doubt(
            site.at, "this test needs a command's output, or other text that is not known"
        )

    def _reference(self, body: str, site: Site) -> Segments:
        if substitution := syntax.substitution(body):
            name, old, new = substitution
            listed = self._reference(name, site)
            return functions.apply(":", [self.expand(old, site), self.expand(new, site), listed])
        names = self.names(body, site).items()
        return [each for name, guard in names for each in under(guard, self.value(name, site))]

    def _call(self, function: str, body: str, site: Site) -> Segments:
        if arity := functions.ARITIES.get(function):
            texts = syntax.arguments(body, arity)
            if len(texts) == arity:
                result = functions.apply(function, [self.expand(text, site) for text in texts])
                return [each if each.at else each._replace(at=site.at) for each in result]
        match function, syntax.arguments(body, 3 if function in ("if", "foreach") else 0):
            case "if", [test, then, *otherwise]:
                holds = self.not_empty(self.expand(test.strip(), site), site)
                return self._only(holds, then, site) + self._only(negated(holds), "".join(otherwise), site)
            case "or", alternatives:
                value, undecided = [], ALWAYS
                for text in alternatives:
                    value += (own := self._only(undecided, text.strip(), site))
                    undecided = unless(undecided, self.not_empty(own, site))
                return value
            case "and", [*tests, last]:
                holds = ALWAYS
                for text in tests:
                    holds = self.not_empty(self._only(holds, text.strip(), site), site)
                return self._only(holds, last.strip(), site)
            case "foreach", [name, listed, text]:
                return self._foreach(name.strip(), words(self.expand(listed, site)), text, site)
            case "call", [name, *texts]:
                return self._call_variable(name.strip(), texts, site)
            case "wildcard" | "realpath", _:
                paths = joined(self._existing(words(self.expand(body, site))))
                return paths if function == "wildcard" else functions.apply("abspath", [paths])
            case "origin", _ if "$" not in body and not (self.may_be_set(body) or self.value(body, site)):
                return [Segment(ALWAYS, "undefined")]
            case "eval", _:
                for text, guard in cases(self.expand(body, site)).items():
                    self._evaluate(text, site.narrowed(guard))
                return []
        return [] if function in _SILENT else [Segment(ALWAYS, UNKNOWN, site.at)]

    def _only(self, guard: Guard, text: str, site: Site) -> Segments:
        site = site.narrowed(guard)
        return under(guard, self.expand(text, site)) if site.guard else []

    def _foreach(self, name: str, listed: Segments, text: str, site: Site) -> Segments:
        value: Segments = []
        preceded = NEVER
        for guard, word, at in listed:
            if UNKNOWN in word:
                guard = both(guard, self.undecided(site))
            inner = site._replace(bound={**site.bound, name: [Segment(ALWAYS, word, at)].copy})
            value += under(preceded, [Segment(guard, " ")]) + self._only(guard, text, inner)
            preceded = either(preceded, guard)
        return value

    def _call_variable(self, name: str, texts: list[str], site: Site) -> Segments:
        # A nested call hides all the arguments of the outer one.
        bound = {key: value for key, value in site.bound.items() if not key.isdecimal()}
        for number, text in enumerate(texts, 1):
            # Arguments are often all the compiler flags, on their way to a command that is not run.
            bound[str(number)] = argument = cache(partial(self.expand, text, site))
            if "$(eval" in text:
                argument()
        value: Segments = []
        for called, guard in self.names(name, site).items():
            inner = site._replace(bound=bound).narrowed(guard)
            is_built_in = called in functions.ARITIES
            value += under(guard, self.value(UNKNOWN if is_built_in else called, inner))
        return value

    def _existing(self, patterns: Segments) -> Segments:
        return [
            Segment(guard, path, at)
            for guard, pattern, at in patterns
            for path in ([UNKNOWN] if UNKNOWN in pattern else self._inputs.glob(pattern))
        ]
