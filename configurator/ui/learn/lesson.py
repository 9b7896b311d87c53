"""One lesson: its exercises in turn, above the bench on which they are done."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from rich.console import RenderableType
from rich.style import Style
from rich.text import Text
from textual import events
from textual.app import ComposeResult

from configurator.lessons.bench import Bench
from configurator.lessons.course import Part
from configurator.lessons.lesson import Lesson, Prediction, Task, text_of
from configurator.model.phrases import join_names
from configurator.render.details import HEADING
from configurator.render.rows import spread
from configurator.render.styles import BAD, CAUTION, GOOD, MENU, NAME, PLACE, Line, sentence
from configurator.ui.actions import Action
from configurator.ui.learn import actions
from configurator.ui.learn.bench import BenchScreen
from configurator.ui.learn.playground import Playground
from configurator.ui.learn.source import SourcePane
from configurator.ui.widgets.bars import key_hint
from configurator.ui.widgets.panes import TextPane

_PREDICT_FIRST = "Predict first. Then the menu is yours to try things on."


class LessonScreen(BenchScreen):
    """`finished` is called once each exercise has been right at the first try, and `onward` to leave.

    One that took a second try, or whose solution was shown, comes round again at the end.
    """

    def __init__(
        self, heading: str, parts: Sequence[Part], finished: Callable[[], None], onward: Callable[[], None]
    ) -> None:
        lesson, exercise = parts[0]
        super().__init__(lesson.start_of(exercise), SourcePane())
        self._heading = heading
        self._parts = parts
        self._wrong: list[str] = []  # the answers tried so far
        self.position = 0
        self.verdict: Text | None = None  # on the exercise at hand, once it is done
        self.guide = TextPane(self._guidance, id="guide")
        self._done: dict[int, bool] = {}  # for each exercise, whether it was right without help
        self._picked: int | None = None
        self._finished = finished
        self._onward = onward

    def compose(self) -> ComposeResult:
        self._begin(0)
        yield self.header
        yield self.guide
        yield from self.panes()
        yield self.key_bar

    @property
    def lesson(self) -> Lesson:
        return self._parts[self.position][0]

    @property
    def exercise(self) -> Prediction | Task:
        return self._parts[self.position][1]

    @property
    def question(self) -> Prediction | None:
        """The one that waits for an answer."""
        return self.exercise if isinstance(self.exercise, Prediction) and self.verdict is None else None

    @property
    def hides_trace(self) -> bool:
        """It would often give the answer away. After a wrong one it is the hint."""
        return self.question is not None and not self._wrong

    # Keys

    def actions(self) -> Sequence[Action]:
        if self.question:
            # Nothing is changed before the answer, for that would give it away.
            letters = (each for each in actions.CHANGING if each.name.startswith("set_"))
            own = [*actions.PREDICTING, *letters]
        elif self.verdict is None:
            own = [*self.changing_actions(), actions.GIVE_UP]
        else:
            own = [actions.NEXT, *self.changing_actions()]
        if self.in_source:
            own = [actions.STUDYING[0]._replace(keys="tab shift+tab escape", hint="menu", rank=0), *own]
        studying = actions.STUDYING[self.in_source :]
        return [*own, *actions.LOOKING, *studying, actions.BACK, *actions.PROGRAM]

    def key_groups(self) -> Mapping[str, Sequence[Action]]:
        return {
            "Exercises": (*actions.PREDICTING, actions.GIVE_UP, actions.NEXT, *actions.STUDYING),
            "Change": self.changing_actions(),
            "Look": actions.LOOKING,
            "Program": (actions.BACK, *actions.PROGRAM),
        }

    def press(self, key: str) -> bool:
        if not (taken := super().press(key)) and self.question:
            self.say(_PREDICT_FIRST)
        return taken

    def set_to(self, letter: str) -> None:
        if self.question is None:
            super().set_to(letter)
        elif letter in self.question.choices:
            self._judge(self.question, letter)
        else:
            self.say(f"The answer is one of {join_names(self.question.choices)}.")

    def action_toggle_option(self) -> None:
        if self.question:
            self.say(_PREDICT_FIRST)
        else:
            super().action_toggle_option()

    def on_click(self, event: events.Click) -> None:
        if self.question and "choice" in event.style.meta:
            self._judge(self.question, event.style.meta["choice"])

    # The exercises

    def _begin(self, position: int) -> None:
        self.position, self.verdict, self._picked = position, None, None
        self._wrong = []
        self.session.start_over(self.configuration)
        self.focus_source(False)
        self.show(self.lesson.start_of(self.exercise))
        self.jump(self.exercise.option)

    def show(self, bench: Bench) -> None:
        super().show(bench)
        if isinstance(self.exercise, Task) and self.verdict is None and self.exercise.is_met(bench):
            self._conclude(Text("✓ That does it.", GOOD + NAME), right=True)
        # The table would give the answer away, so until then it has to be asked for.
        self.set_class(self.verdict is not None, "-done")
        if self.verdict is not None:
            self.table.show(bench)
        self._redraw_guide()

    def _redraw_guide(self) -> None:
        self.guide.recompose_text()
        self.guide.refresh(layout=True)

    def _conclude(self, verdict: Text, right: bool) -> None:
        self.verdict = verdict
        self._done[self.position] = right
        if sum(self._done.values()) == len(self._parts):
            self._finished()

    def _judge(self, question: Prediction, answer: str) -> None:
        start = self.lesson.start_of(question)
        truth = question.answer(start)
        if answer != truth:
            self._wrong.append(answer)
            self._picked = None
            self.follow_cursor()
            self._redraw_guide()
            return
        self._conclude(Text(f"✓ Right: {question.option} is {truth}.", GOOD + NAME), right=not self._wrong)
        self.change(question.outcome(start))
        self.jump(question.option)

    def action_next_choice(self) -> None:
        self._pick(0 if self._picked is None else self._picked + 1)

    def action_previous_choice(self) -> None:
        self._pick(-1 if self._picked is None else self._picked - 1)

    def _pick(self, index: int) -> None:
        if self.question:
            self._picked = index % len(self.question.choices)
            self._redraw_guide()

    def action_answer(self) -> None:
        if self.question and self._picked is not None:
            self._judge(self.question, self.question.choices[self._picked])
        else:
            self.say("Pick an answer with ← and → first.")

    def action_solve(self) -> None:
        if isinstance(task := self.exercise, Task):
            self._conclude(Text(f"One way is to {task.way}.", CAUTION + NAME), right=False)
            self.change(task.solved(self.lesson.start_of(task)))
            self.jump(task.option)

    @property
    def _upcoming(self) -> int | None:
        later = (each for each in range(self.position + 1, len(self._parts)) if not self._done.get(each))
        missed = (each for each, was_right in sorted(self._done.items()) if not was_right)
        return next(later, next(missed, None))

    def action_next(self) -> None:
        self._go_to(self._upcoming)

    def action_skip(self) -> None:
        self._go_to(self.position + 1 if self.position + 1 < len(self._parts) else None)

    def _go_to(self, position: int | None) -> None:
        if position is None:
            self._onward()
        else:
            self._begin(position)

    def action_previous(self) -> None:
        self._begin(max(self.position - 1, 0))

    def action_play(self) -> None:
        self.shell.open(Playground(self.bench.rewritten(self.bench.text)))

    # What it says

    def header_text(self, width: int) -> Text:
        lesson = self.lesson
        marks = [self._progress_mark(position) for position in range(len(self._parts))]
        right = Text.assemble(
            (self.release_text(), CAUTION if self.bench.dialect != lesson.bench.dialect else PLACE)
        )
        left = Text.assemble((self._heading, HEADING), "   ", Text(" ").join(marks))
        return spread(left, right, width)

    def _progress_mark(self, position: int) -> Text:
        if position in self._done:
            return Text("✓", GOOD) if self._done[position] else Text("•", CAUTION)
        return Text("◆", HEADING) if position == self.position else Text("◇", PLACE)

    def _guidance(self) -> Iterator[RenderableType]:
        exercise = self.exercise
        if self.verdict is not None:
            is_last = self._upcoming is None
            yield Text(exercise.ask.replace("`", ""), PLACE)
            yield Line(self.verdict, key_hint("Enter", "ends the lesson" if is_last else "goes on", "next"))
            yield self._prose(text_of(exercise.after))
            return
        yield self._prose(text_of(exercise.before))
        label = "Predict  " if isinstance(exercise, Prediction) else "Task  "
        label = "Again  " if self._done.get(self.position) is False else label
        yield Line(Text.assemble((label, CAUTION + NAME), self._prose(exercise.ask)), hang=" " * len(label))
        if isinstance(exercise, Prediction):
            yield Text.assemble(" " * len(label), Text("  ").join(self._buttons(exercise)))

    def _buttons(self, question: Prediction) -> Iterator[Text]:
        for index, choice in enumerate(question.choices):
            yield Text(
                f"[ {choice} ]", HEADING + Style(reverse=index == self._picked, meta={"choice": choice})
            )
        if self._wrong:
            yield Text(f"✗ It is not {self._wrong[-1]}. Try again.", BAD + NAME)
            return
        by_letter = question.choices[0].isalpha()
        yield Text(
            f"press {join_names(question.choices, last='or')}" if by_letter else "← → and Enter", PLACE
        )

    def _prose(self, text: str) -> Text:
        """What is between backquotes is Kconfig."""
        model = self.configuration.model
        parts = enumerate(text.split("`"))
        return Text.assemble(*(sentence(model, part, MENU if index % 2 else "") for index, part in parts))
