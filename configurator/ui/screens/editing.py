"""Changing the values of a session: directly where that is possible, and otherwise by a fix."""

from collections.abc import Callable, Sequence

from configurator.model.editing import has_modes
from configurator.model.model import Option
from configurator.model.phrases import option_title
from configurator.reasoning.compare.changes import compare
from configurator.reasoning.compare.new_defaults import left_behind
from configurator.reasoning.explain.explanation import explain
from configurator.reasoning.goals import Goal
from configurator.render.explanations import explanation_text
from configurator.render.losses import left_behind_sentence
from configurator.render.styles import sentence
from configurator.session import edits
from configurator.session.menus import opens
from configurator.session.session import Session, Step
from configurator.ui.screens.browsing import BrowsingScreen
from configurator.ui.screens.editors import ValueEditor
from configurator.ui.screens.fixes import FixDialog
from configurator.ui.screens.lists import ChangeList, GoalList
from configurator.ui.screens.pages import Page, QuestionDialog, Reply


class EditingScreen(BrowsingScreen):
    """All of the main screen but its files, so it needs only a session."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._reported = "", session.review()

    def report(self, step: Step, undone: bool = False) -> None:
        edited = {name for name, _ in step.edits}
        changes = step.reversal if undone else step.changes
        changed = [change.option for change in changes]
        review = compare(
            self.session.previous, self.session.configuration, filter(edited.__contains__, changed), changed
        )
        heading = f"Undid: {step.title}" if undone else step.title
        self._reported = heading, review
        others = [change for change in changes if change.option not in step.subjects]
        self.status.report(review, heading, others, None if undone else step)

    def _report_and_offer_defaults(self, step: Step) -> None:
        """After a change of board, offer its own defaults for the values that were at the old one's."""
        self.report(step)
        session = self.session
        if session.model.project.architecture:
            return  # such a tree's boards are defconfigs, and its sweeping switches are no change of board
        held = left_behind(session.previous, session.configuration, step.changes, session.decisions)
        if not held:
            return

        def follow() -> None:
            self.report(session.apply("Take the new defaults", [(each.option, None) for each in held]))

        text = sentence(session.model, left_behind_sentence(session.model, held))
        replies = [Reply("t", "Take the new defaults", follow), Reply("k", "Keep these values")]
        self.shell.open(QuestionDialog("New defaults", [text], replies))

    # Setting values

    def attempt(self, goal: Goal) -> bool:
        """Set an option, unless that is blocked or would undo a decision. Then offer the fixes."""
        session = self.session
        direct = edits.direct_edits(session.configuration, goal)
        if direct is not None:
            settled = Goal(*direct[0]) if direct else goal
            plan = session.plan(settled.describe(session.model), direct, [goal.option])
            if goal.holds(plan.configuration) and not plan.step.overruled:
                self._report_and_offer_defaults(session.take(plan))
                return True
        self.solve([goal])
        return False

    def solve(self, goals: Sequence[Goal]) -> None:
        self.shell.open(FixDialog(self.session, goals, self._report_and_offer_defaults))

    def pursue(self, word: str, action: str) -> None:
        value = action.removeprefix("set_") if action.startswith("set_") else ""
        goal = self.session.goal_for(
            f"{word.removesuffix('=y').removesuffix('=m')}={value}" if value else word
        )
        if action == "collect":
            self._collect(goal)
        else:
            self.solve([goal])

    def _collect(self, goal: Goal) -> None:
        self.session.add_goal(goal)
        self.status.say(f"Added the goal {goal.describe(self.session.model)}. A solves the goals together.")

    def _with_goal(self, option: Option, then: Callable[[Goal], object]) -> None:
        """For a bool or tristate the goal is the opposite value. Any other value has to be typed."""

        def typed(value: str) -> None:
            then(Goal(option.name, value))

        if option.is_logical:
            then(edits.opposite(self.session.configuration, option))
        else:
            self.shell.open(ValueEditor(self.session.configuration, option, typed))

    def action_activate(self) -> None:
        entry, option = self.navigator.entry, self.option
        if entry and opens(entry):
            self.action_inward()
        elif option and option.choice and self.session.configuration.state(option.choice).chosen:
            if self.attempt(Goal(option.name, "y")) and self.navigator.menu.kind == "choice":
                self.action_outward()
        elif option and option.is_logical:
            # In menuconfig, Right and Enter presses the Exit button.
            self.status.say(f"Space, y or n changes {option.name}. Esc or ← leaves the menu.")
        else:
            self.action_toggle_option()

    def action_toggle_option(self) -> None:
        option, configuration = self.option, self.session.configuration
        if option is None or (option.is_choice and not has_modes(option)):
            self.action_inward()
        elif option.is_choice:
            self._set_mode(option, edits.next_mode(configuration, option))
        elif option.is_logical:
            self.attempt(edits.toggled(configuration, option))
        else:
            self._with_goal(option, self.attempt)

    def action_set_y(self) -> None:
        self._set("y")

    def action_set_m(self) -> None:
        self._set("m")

    def action_set_n(self) -> None:
        self._set("n")

    def _set(self, value: str) -> None:
        option = self.option
        if option is None or (option.is_choice and not has_modes(option)):
            self.status.say("This row has no value to set.")
        elif option.is_choice:
            self._set_mode(option, value)
        elif not option.is_logical:
            self.status.say(f"{option.name} is of type {option.type}. Enter edits it.")
        elif value == "m" and option.type == "bool":
            self.status.say(f"{option.name} is a bool, so it cannot be a module.")
        else:
            self.attempt(Goal(option.name, value))

    def _set_mode(self, choice: Option, mode: str) -> None:
        changes = edits.mode_edits(self.session.configuration, choice, mode)
        if changes is None:
            self.status.say(f"As things stand, {option_title(choice)} cannot be {mode}.")
        elif changes:
            decided = [name for name, value in changes if value != "n"]
            self.report(self.session.apply(f"Set {option_title(choice)} to {mode}", changes, decided))

    def action_reset(self) -> None:
        if (option := self.option) is None:
            return
        subject = option_title(self.session.model.options[option.choice or option.name])
        if changes := edits.resetting_edits(self.session.configuration, option):
            self.report(self.session.apply(f"Reset {subject}", changes))
        else:
            self.status.say(f"Nothing sets {subject}, so it has its default already.")

    def action_release(self) -> None:
        option = self.option
        names = (
            [name for name in (option.name, *option.members) if name in self.session.decisions]
            if option
            else []
        )
        if names:
            self.session.release(names[0])
            self.status.say(f"Released {names[0]}. It keeps its value, but fixes may change it.")
        else:
            self.status.say("This is not one of your decisions. d lists them.")

    def action_undo(self) -> None:
        if step := self.session.undo():
            self.report(step, undone=True)
        else:
            self.status.say("Nothing to undo.")

    def action_redo(self) -> None:
        if step := self.session.redo():
            self.report(step)
        else:
            self.status.say("Nothing to redo.")

    def action_effects(self) -> None:
        heading, review = self._reported
        if review.edits or review.effects:
            self.shell.open(ChangeList(heading, review))
        else:
            self.status.say("The last step changed no value.")

    # Asking

    def action_why(self) -> None:
        """Who asks about an option that is stuck wants to know the way out as well."""
        option, configuration = self.option, self.session.configuration
        if option is None or option.is_choice:
            self.action_describe()
            return
        explanation = explain(configuration, option.name, None)
        if explanation.blocked and option.is_logical:
            self.solve([edits.opposite(configuration, option)])
        else:
            self.shell.open(Page("Why", lambda: [explanation_text(configuration.model, explanation)]))

    def action_fix(self) -> None:
        if option := self._option_to_aim_at():
            self._with_goal(option, lambda goal: self.solve([goal]))

    def action_collect(self) -> None:
        session = self.session
        option = self._option_to_aim_at()
        if option and option.name in session.goals:
            session.drop_goals([option.name])
            self.status.say(f"{option.name} is no longer a goal.")
        elif option:
            self._with_goal(option, self._collect)

    def _option_to_aim_at(self) -> Option | None:
        if self.option is None or self.option.is_choice:
            self.status.say("Put the cursor on an option first.")
            return None
        return self.option

    def action_goals(self) -> None:
        if self.session.goals:
            self.shell.open(GoalList(self.session, self.solve))
        else:
            self.status.say("No goals yet. a adds the option under the cursor.")
