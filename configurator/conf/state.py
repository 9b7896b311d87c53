"""One run's state. Like conf, it notes an answer at once but evaluates again only when told to."""

from collections.abc import Iterable, Sequence

from configurator.conf import printing
from configurator.conf.console import complain
from configurator.conf.evaluation_order import EvaluationOrder
from configurator.conf.leftovers import Leftovers
from configurator.conf.sources import Sources
from configurator.language.expressions import words
from configurator.model import presets
from configurator.model.accidents import as_conf_writes, clamping, inherited_values
from configurator.model.editing import apply_edits
from configurator.model.evaluator import Configuration
from configurator.model.model import Entry, Model, Option
from configurator.model.user_values import Assignment, Edit, UserValues
from configurator.model.values import LETTERS, LEVELS, M, N, Y


class ConfState:
    def __init__(self, model: Model, sources: Sources) -> None:
        self.model = model
        self.sources = sources
        self.prefix = model.project.prefix
        self.changed = True  # whether the configuration differs from the file that was read
        self.warned_of_unmet = False
        options = model.options.values()
        self._selected = [option.name for option in options if option.selected_by]
        self._old_choices = [] if model.dialect.new_choices else [each for each in options if each.is_choice]
        # An old choice that counts as unanswered still remembers the mode that was last asked of it.
        self._modes = {choice.name: "n" for choice in self._old_choices}
        self._unanswered_choices = set(self._modes)
        self._noted: dict[str, str | None] = {}
        self.adopt(Configuration(clamping(model), UserValues(model, self._modes.items())))

    # Whole configurations

    def adopt(self, configuration: Configuration, before: Leftovers | None = None) -> None:
        """Start a new round of evaluation."""
        self._evaluated = configuration
        self.leftovers = Leftovers(configuration, before)
        self._noted = {}
        self._order: EvaluationOrder | None = None
        self.note(inherited_values(configuration))

    @property
    def configuration(self) -> Configuration:
        return self.leftovers.configuration

    def start_from(self, lines: Sequence[Assignment], *, flawless: bool) -> None:
        """Take the lines of a file that has just been read."""
        model = self.model
        as_read = Configuration(model, UserValues(model, lines))
        self._modes = {name: presets.highest_mode(as_read.user, name) for name in self._modes}
        in_effect = {name: LETTERS[as_read.user.mode(name)] for name in self._modes}
        self._unanswered_choices = {name for name, mode in self._modes.items() if mode != in_effect[name]}
        self.adopt(Configuration(clamping(model), as_read.user.edited(in_effect.items())))
        self.evaluate([model.modules or "n", *self.sources.in_table_order(model.options)])
        agrees = all(self._agrees(option, as_read.user) for option in model.options.values())
        self.changed = not (agrees and flawless)
        if agrees and self.sources.habits.forgets_hidden_values:
            self._forget_hidden_values()
        if not model.dialect.clamp_user_values:
            kept = as_conf_writes(as_read, "defconfig").user
            self.note((name, None) for name in as_read.user if name not in kept)
            if len(kept) < len(as_read.user):
                self.leftovers = Leftovers(as_conf_writes(as_read), None)

    def _agrees(self, option: Option, user: UserValues) -> bool:
        if option.is_choice or {"env", "defconfig_list"} & set(option.flags):
            return True
        state = self.configuration.state(option.name)
        asked = user.get(option.name, self.user_value(option.name))
        return asked == (state.value if state.written else None)

    def _forget_hidden_values(self) -> None:
        """They are taken for results rather than wishes, and are asked about should they come into view."""
        for name in self._evaluated.user:
            if name not in self.model.choice_of and self.configuration.state(name).visibility == N:
                self._forget(name)

    def reevaluate(self, *, choices_first: bool = False) -> None:
        before = None if choices_first else self.leftovers
        self.adopt(apply_edits(self._evaluated, self._noted.items()).configuration, before)
        self.changed = True
        self.evaluate([self.model.modules or "n"])

    # User values

    def user_value(self, name: str) -> str | None:
        if name in self._unanswered_choices:
            return None
        return self._noted[name] if name in self._noted else self._evaluated.user.get(name)

    def is_new(self, name: str) -> bool:
        return self.user_value(name) is None

    def note(self, edits: Iterable[Edit]) -> None:
        for name, value in edits:
            self._noted.pop(name, None)
            self._noted[name] = value
            if name in self._modes and value:
                self._modes[name] = value
                self._unanswered_choices.discard(name)

    def confirm_modes(self, choices: Iterable[str] | None = None) -> None:
        """Count old choices as answered, with the mode that was last asked of them."""
        self.note((name, self._modes[name]) for name in list(self._modes if choices is None else choices))

    def _forget(self, name: str) -> None:
        if name in self._modes:
            self._unanswered_choices.add(name)
        self._noted[name] = "n" if name in self._modes else None

    # What evaluating does besides giving values

    def evaluate(self, names: Iterable[str]) -> None:
        configuration = self.configuration
        if self._order is None:
            watched = {name for name in self._selected if configuration.state(name).unmet}
            watched.update(choice.name for choice in self._old_choices if self._has_new_member(choice))
            self._order = EvaluationOrder(configuration, self.sources, watched | self.leftovers.watched())
        for name, asker in self._order.reached_from(names):
            option = self.model.options[name]
            self.leftovers.evaluating(option, asker)
            if configuration.state(name).unmet:
                self._warn_of_unmet(option)
            elif name in self._modes and self._has_new_member(option):
                self._forget(name)

    def evaluate_entries(self, entries: Iterable[Entry]) -> None:
        self.evaluate(name for entry in entries for name in _names_behind(entry))

    def _has_new_member(self, choice: Option) -> bool:
        state = self.configuration.state
        return (
            not self.is_new(choice.name)
            and state(choice.name).level == Y
            and any(self.is_new(name) and state(name).visibility != N for name in choice.members)
        )

    def _warn_of_unmet(self, option: Option) -> None:
        configuration, model = self.configuration, self.model
        needs = printing.show(printing.dependencies(option, model), configuration)
        selects = printing.select_terms(option.selected_by, model, self.sources)
        complain(
            f"\nWARNING: unmet direct dependencies detected for {option.name}\n"
            f"  Depends on [{LETTERS[configuration.dependencies(option)]}]: {needs}\n"
            + printing.by_level("  Selected by", selects, (Y, M), configuration)
        )
        self.warned_of_unmet = True

    # What a question needs to know

    def value(self, option: Option) -> str:
        return self.configuration.value(option.name)

    def shows(self, entry: Entry) -> bool:
        """An option that is on also shows, without its prompt, as the way to a visible entry below it."""
        if entry.prompt is None:
            return False
        self.evaluate_entries([entry])
        if self.leftovers.shows(entry):
            return True
        if not entry.option or self.configuration.state(entry.option).level == N:
            return False
        if not any(self.shows(self.model.entries[child]) for child in entry.children):
            return False
        if self.is_new(entry.option) and not self.model.dialect.new_choices:
            self.note([(entry.option, self._modes.get(entry.option, "n"))])
        return True

    def lowest(self, option: Option) -> int:
        """The level below which no answer can take an option."""
        configuration = self.configuration
        if option.is_choice and "optional" not in option.flags:
            return configuration.promoted(option, min(M, configuration.state(option.name).visibility))
        return N if option.choice else configuration.selected(option)

    def is_changeable(self, option: Option) -> bool:
        return self.configuration.state(option.name).visibility > self.lowest(option)

    def accepts(self, option: Option, letter: str) -> bool:
        configuration, level = self.configuration, LEVELS[letter]
        visibility = configuration.state(option.name).visibility
        if not option.is_logical or not self.is_changeable(option):
            return False
        if level == M and not configuration.allows_m(option):
            return False
        if level == M and configuration.imply_forbids_m(option):
            return False
        return level == Y if option.choice and visibility == Y else self.lowest(option) <= level <= visibility


def _names_behind(entry: Entry) -> list[str]:
    if entry.option:
        return [entry.option]
    return [name for condition in entry.visible_if + entry.conditions for name in words(condition.expr)]
