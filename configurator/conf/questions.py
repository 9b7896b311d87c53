"""The dialogue of oldconfig and oldaskconfig, and the search for new options that drives it."""

import re
from collections.abc import Iterator

from configurator.conf.console import Keyboard, StopError, say
from configurator.conf.help_text import help_for
from configurator.conf.printing import written_name
from configurator.conf.state import ConfState
from configurator.model import values
from configurator.model.model import Entry, Option
from configurator.model.values import LETTERS, M, N, Y

_BLANKS = " \t\n\r\v\f"
_LEVEL_ANSWER = re.compile(r"[nN]o?|[mM]|[yY](es)?")


def new_entries(session: ConfState, top: Entry) -> Iterator[tuple[Entry, Option]]:
    """What is visible, can be changed and has no user value. Answers given meanwhile count at once."""
    if not session.shows(top):
        return
    if top.option and session.is_new(top.option):
        option = session.model.options[top.option]
        if not option.is_choice:
            if session.is_changeable(option):
                yield top, option
        elif not session.model.dialect.new_choices and (
            session.is_changeable(option) or session.value(option) == "y"
        ):
            yield top, option
    for child in top.children:
        yield from new_entries(session, session.model.entries[child])


class Interview:
    def __init__(self, session: ConfState) -> None:
        self._session = session
        self._model = session.model
        self._keyboard = Keyboard()
        self._everything = False
        self._announced = False
        self._answered: set[str] = set()

    def ask_everything(self) -> None:
        self._everything = True
        self._present(self._model.entries[0], "", opened=True)
        self._everything = False

    def ask_what_is_new(self) -> None:
        """An answer can reveal options that come before it, so this goes round until none are left."""
        while True:
            self._announced, answered = False, len(self._answered)
            self._revisit(self._model.entries[0], "")
            if not self._announced:
                return
            if len(self._answered) == answered and (stuck := self._first_new()):
                raise StopError(f"\nerror: {stuck.at}: new symbol '{stuck.name}' cannot be asked about\n")

    def _first_new(self) -> Option | None:
        return next((option for _, option in new_entries(self._session, self._model.entries[0])), None)

    def _revisit(self, top: Entry, margin: str) -> None:
        """Go through each menu that has something new in it."""
        for entry, _ in new_entries(self._session, top):
            if not self._announced:
                self._announced = True
                say("*\n* Restart config...\n*\n")
            menu = next(each for each in (entry, *self._model.ancestors(entry)) if _is_menu(each))
            self._present(menu, margin, opened=True)

    def _present(self, entry: Entry, margin: str, *, opened: bool = False) -> None:
        if not self._session.shows(entry):
            return
        if _is_menu(entry) and not (opened or self._everything):
            self._revisit(entry, margin)
            return
        if _is_menu(entry) or entry.kind == "comment":
            say(f"{margin}*\n{margin}* {entry.prompt}\n{margin}*\n")
        if entry.option is None:
            self._present_children(entry, margin)
            return
        option = self._model.options[entry.option]
        if option.is_choice:
            self._choice(entry, option, margin)
            return
        (self._level if option.is_logical or option.type == "unknown" else self._text)(entry, option, margin)
        self._present_children(entry, margin + "  ")

    def _present_children(self, entry: Entry, margin: str) -> None:
        for child in entry.children:
            self._present(self._model.entries[child], margin)

    def _answer_to(self, question: str, option: Option) -> str | None:
        """None if there is nothing to ask, and the value is only shown."""
        session = self._session
        is_new = session.is_new(option.name)
        say(question + ("(NEW) " if is_new else ""))
        if session.is_changeable(option) and (is_new or self._everything):
            return self._keyboard.answer(at_end="\n")
        say(session.value(option) + "\n")
        return None

    def _record(self, edits: list[tuple[str, str]], *, reevaluate: bool) -> None:
        self._answered.update(name for name, _ in edits)
        self._session.note(edits)
        if reevaluate:
            self._session.reevaluate()

    def _give_up_at_end_of_input(self, option: Option) -> None:
        if self._keyboard.exhausted:
            raise StopError(f"\nerror: no value for new symbol '{option.name}' at end of input\n")

    # bool and tristate

    def _level(self, entry: Entry, option: Option, margin: str) -> None:
        session = self._session
        current = session.value(option) if option.is_logical else "n"
        others = [letter for letter in LETTERS if letter != current and session.accepts(option, letter)]
        name = f"({label}) " if (label := written_name(option.name)) else ""
        question = f"{margin}{entry.prompt} {name}[{'/'.join([current.upper(), *others, '?'])}] "
        while (line := self._answer_to(question, option)) is not None:
            answer = line.strip(_BLANKS)
            if answer and answer[0] != "?" and not _LEVEL_ANSWER.fullmatch(answer):
                continue
            letter = answer[:1].lower() or current
            keeps = letter == current and not self._model.dialect.new_choices
            if letter != "?" and (keeps or session.accepts(option, letter)):
                if option.choice and letter == "y":
                    self._pick(self._model.options[option.choice], option.name)
                else:
                    self._record([(option.name, letter)], reevaluate=letter != current)
                return
            say(help_for(session, entry, option))
            if not answer:
                self._give_up_at_end_of_input(option)

    # int, hex and string

    def _text(self, entry: Entry, option: Option, margin: str) -> None:
        session = self._session
        current = session.value(option)
        question = f"{margin}{entry.prompt} ({option.name}) [{current}] "
        while (line := self._answer_to(question, option)) is not None:
            # conf takes the last character for the newline, even where the input ends without one.
            text = current if line == "\n" else line[:-1]
            if line == "?\n":
                say(help_for(session, entry, option))
            elif self._fits(option, text):
                unprefixed = option.type == "hex" and text[:2] not in ("0x", "0X")
                text = f"0x{text}" if unprefixed else text
                differs = unprefixed or text != session.user_value(option.name)
                self._record([(option.name, text)], reevaluate=differs)
                return
            self._give_up_at_end_of_input(option)

    def _fits(self, option: Option, text: str) -> bool:
        if option.type == "string":
            return True
        configuration = self._session.configuration
        return values.is_valid(option.type, text) and not configuration.violated_bound(option, text)

    # Choices

    def _choice(self, entry: Entry, choice: Option, margin: str) -> None:
        session = self._session
        if self._model.dialect.new_choices:
            session.leftovers.deciding(choice)
            self._choose(entry, choice, margin, is_new=False)
            return
        is_new = session.is_new(choice.name)
        if session.is_changeable(choice):
            self._level(entry, choice, margin)
            session.evaluate([choice.name])
        elif session.value(choice) == "m":
            say(f"{margin}{entry.prompt}\n")
        mode = session.configuration.state(choice.name).level
        if mode == M:
            self._present_children(entry, margin + "  ")
        elif mode == Y and (chosen := self._choose(entry, choice, margin, is_new=is_new)):
            self._present_children(chosen, margin + "  ")

    def _choose(self, entry: Entry, choice: Option, margin: str, *, is_new: bool) -> Entry | None:
        session, options = self._session, self._model.options
        shown = [each for child in entry.children if session.shows(each := self._model.entries[child])]
        members = [(each, options[each.option]) for each in shown if each.option]
        names = [option.name for _, option in members]
        chosen = session.configuration.state(choice.name).chosen
        current = max((n for n, name in enumerate(names, 1) if name == chosen), default=0)
        is_new = is_new or (self._model.dialect.new_choices and any(map(session.is_new, names)))
        while True:
            say(f"{margin}{entry.prompt}\n{self._listing(shown, chosen, margin)}")
            if not members:
                return None
            say(f"{margin}choice[1]: " if len(members) == 1 else f"{margin}choice[1-{len(members)}?]: ")
            if len(members) > 1 and (is_new or self._everything):
                answer = self._keyboard.answer(at_end="").strip(_BLANKS)
            else:
                answer = str(current or 1)
                say(answer + "\n")
            digits = re.match("[0-9]{1,9}", answer)
            number = int(digits[0]) if digits else 0 if answer else current
            if answer.startswith("?"):
                say(help_for(session, entry, choice))
            elif 0 < number <= len(members) and answer.endswith("?"):
                say(help_for(session, *members[number - 1]))
            elif 0 < number <= len(members):
                self._pick(choice, names[number - 1])
                return members[number - 1][0]
            elif not answer:
                self._give_up_at_end_of_input(members[0][1])

    def _listing(self, shown: list[Entry], chosen: str | None, margin: str) -> str:
        text = ""
        number = 0
        for entry in shown:
            if entry.option is None:
                text += f"{margin}* {entry.prompt}\n"
                continue
            number += 1
            mark = ">" if entry.option == chosen else " "
            new = " (NEW)" if self._session.is_new(entry.option) else ""
            text += f"{margin}{mark} {number}. {entry.prompt} ({entry.option}){new}\n"
        return text

    def _pick(self, choice: Option, member: str) -> None:
        session = self._session
        state = session.configuration.state
        visible = [name for name in choice.members if state(name).visibility != N]
        if self._model.dialect.new_choices:
            edits = [(name, "y" if name == member else "n") for name in visible]
        else:
            edits = [*((name, "n") for name in visible if session.is_new(name)), (member, "y")]
            self._answered.add(choice.name)
            session.confirm_modes([choice.name])
        self._record(edits, reevaluate=state(member).level != Y)


def _is_menu(entry: Entry) -> bool:
    return entry.kind in ("menu", "menuconfig") and entry.prompt is not None
