"""Getting a tree's model: from the cache if everything that it came from still holds, else afresh."""

import errno
import glob
import os
import re
import stat
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

from msgspec import structs

from configurator.language import dialect
from configurator.language.diagnostics import KconfigError, Location, Message
from configurator.language.host import FunctionResult, Host
from configurator.language.waiting import result_of
from configurator.model.model import Model, Project
from configurator.workspace import cache
from configurator.workspace.cache import CommandOutput, Provenance, Stamp, stamp
from configurator.workspace.files import read_bounded
from configurator.workspace.parsed_files import ParsedFiles
from configurator.workspace.probe_inputs import ProbeInputs
from configurator.workspace.runner import CommandTimeoutError, Runner, runner_for, thread_pool
from configurator.workspace.settings import Settings
from configurator.workspace.tree import Environment, Tree
from configurator.workspace.twins import answers_unmoved_by, probes_alike
from configurator.workspace.variable_inputs import any_is_named, digests_of, read_by_tools

# A wrapper such as ccache or rustup can change what it runs while no file that we know of changes.
_VERSION_QUESTIONS = ("$CC --version", "${RUSTC:-true} --version")
_COMPILER_PROPER = "$CC -print-prog-name=cc1"
# `$(success,...)` throws away what its command says, which is often the best account of why it failed.
_SILENCING = re.compile(r'(?<=; } >/dev/null) 2>&1(?= && echo "\w*" \|\| echo "\w*"$)')


def load_model(
    tree: Tree, settings: Settings, report: Callable[[Message], None], progress: Callable[[str], None]
) -> tuple[Model, Environment]:
    """Also gives the environment that conf would have had."""
    with runner_for(tree.source, mirrored=tree.has_makefile) as runner, ExitStack() as children:
        loader = _Loader(tree, settings, report, progress, runner, children)
        model, environment = loader.load()
    return replace(model, project=Project(complaints=loader.complaints)), environment


def _unrun_output(command: str) -> str:
    """What stands in for a command's output under --no-shell: n for a test, and 0 for a version.

    `$(success,...)` and `$(failure,...)` both give n, so that no `$(error-if)` stops the load.
    """
    test = re.search(r'\|\| echo "(\w*)"$', command)
    return "0" if not test else "n" if test[1] else ""


def _differing(one: Environment, other: Environment) -> set[str]:
    return {name for name, _ in one.items() ^ other.items()}


@dataclass
class _Loader:
    _tree: Tree
    _settings: Settings
    _show: Callable[[Message], None]
    _progress: Callable[[str], None]
    _runner: Runner
    _children: ExitStack

    def __post_init__(self) -> None:
        self._make_variables: dict[str, str] | None = None
        self._toolchain_files: dict[str, Stamp] = {}
        self._matches: dict[str, list[str]] = {}
        self._make_commands: Sequence[str] = ()
        self._kconfig_files: dict[str, Stamp] = {}
        self._digests: dict[str, bytes] = {}
        self._known: dict[str, str] = {}  # from the cache, and still true
        self._just_run: dict[tuple[str, Location | None], str] = {}  # to check the cache; not to be run twice
        self._asked: list[tuple[str, Location | None, str]] = []
        self.complaints: dict[str, str] = {}  # by command
        self._messages: list[Message] = []
        self._function: Callable[[str, Sequence[str], Location], FunctionResult | None] = lambda *_: None
        self._can_be_cached = True
        self._folders: Sequence[str] = ()  # in which a sourced file is looked for
        self._parsed_files: ParsedFiles | None = None
        self._digest_by_name: dict[str, bytes] = {}

    @property
    def _environment(self) -> dict[str, str]:
        return {**self._settings.environment, **(self._make_variables or {})}

    @cached_property
    def _srctree(self) -> str:
        return os.path.normpath(os.path.join(self._tree.source, self._environment["srctree"]))

    def load(self) -> tuple[Model, Environment]:
        settings, tree = self._settings, self._tree
        relevant = read_by_tools(settings.environment)
        relative_tools = any(value.startswith(("./", "../")) for _, value in relevant)
        asked_with = (relevant, relative_tools and os.getcwd()) if tree.has_makefile else ()
        path = cache.path_for(tree, settings.dialect, settings.run_shell, asked_with)
        cached = cache.load(path) if settings.use_cache else None
        if cached and self._still_holds(cached[0]):
            for message in cached[0].messages:
                self._show(message)
            return cached[1], self._environment
        if twin := settings.twin:
            self._learn_from(twin, cache.path_for(twin, settings.dialect, settings.run_shell, asked_with))
        started = time.time_ns()
        model, variables_read = self._parse()
        if settings.use_cache and self._can_be_cached:
            provenance = self._provenance(variables_read)
            stamps = [*provenance.kconfig_files.values(), *provenance.toolchain_files.values()]
            if not cache.too_fresh(stamps, started):
                fingerprint = cache.store(path, provenance, model, only_if_room=settings.in_passing)
                model = replace(model, fingerprint=fingerprint)
        if self._parsed_files and not twin:
            self._parsed_files.store(path, only_if_room=settings.in_passing)
        return model, self._environment

    def _learn_from(self, twin: Tree, path: Path) -> None:
        cached = cache.load(path)
        if not cached or self._reads_a_changed_variable(cached[0]):
            return
        if probes_alike(cached[0], twin.source, self._tree.source):
            self._known = {each.command: each.output for each in cached[0].answers if each.understood}
            self.complaints = dict(cached[0].complaints)

    def _learn_from_sibling(self, path: Path) -> None:
        """A sibling is a model of this tree that was made with other variables, such as another ARCH."""
        if not (cached := cache.load(path)):
            return
        old = cached[0]
        changed = self._changed_variables(old) | _differing(old.make_variables, self._make_variables or {})
        versions = {each.command: each.output for each in old.answers if each.command in _VERSION_QUESTIONS}
        self._just_run |= {(question, None): self._run(question, None) for question in versions}
        if all(self._just_run[question, None] == output for question, output in versions.items()):
            self._known = answers_unmoved_by(changed, old, self._tree.source, self._environment)
            self.complaints |= {each: text for each, text in old.complaints.items() if each in self._known}

    def _still_holds(self, old: Provenance) -> bool:
        """Whatever does hold is kept, so that editing a Kconfig file does not run the probes again."""
        same_matches = cache.matches(old.matches, self._tree.source) == old.matches
        if not (same_matches and cache.same_contents(old.toolchain_files, old.digests)):
            return False
        if self._tree.has_makefile and self._reads_a_changed_variable(old):
            return False
        tree = self._tree
        if (
            not tree.has_makefile
            and tree.guessed_environment(self._settings.environment) != old.make_variables
        ):
            return False
        self._make_variables = old.make_variables
        self.complaints = dict(old.complaints)
        environment = self._environment
        same_text = cache.same_contents(old.kconfig_files, old.digests)
        same_text = same_text and all(
            environment.get(name) == value for name, value in old.variables_read.items()
        )
        doubtful = [each for each in old.answers if not each.understood and (same_text or not each.at)]
        outputs = self._run_again(doubtful) if doubtful else []
        self._just_run = {
            (each.command, each.at): output for each, output in zip(doubtful, outputs, strict=True)
        }
        differing = [each for each, output in zip(doubtful, outputs, strict=True) if each.output != output]
        if any(not each.at for each in differing):
            self._make_variables = None
            return False
        self._toolchain_files, self._matches = (
            {path: stamp(path) for path in old.toolchain_files},
            old.matches,
        )
        self._make_commands = [each.command for each in doubtful if not each.at]
        self._known = {each.command: each.output for each in old.answers if each.understood}
        # Those commands may have written a file that is sourced.
        return (
            same_text
            and not differing
            and (self._tree.has_makefile or cache.same_contents(old.kconfig_files, old.digests))
        )

    def _run_again(self, answers: Sequence[CommandOutput]) -> list[str]:
        with thread_pool(4 if self._tree.has_makefile else 1) as pool:
            try:
                running = [pool.submit(self._run, answer.command, answer.at) for answer in answers]
                return list(map(result_of, running))
            except BaseException:
                self._runner.stop()
                raise

    def _changed_variables(self, old: Provenance) -> set[str]:
        return _differing(old.user_variables, digests_of(self._settings.environment))

    def _reads_a_changed_variable(self, old: Provenance) -> bool:
        commands = (each.command for each in old.answers)
        return any_is_named(self._changed_variables(old), commands, old.toolchain_files)

    def _parse(self) -> tuple[Model, dict[str, str | None]]:
        settings, tree = self._settings, self._tree
        with thread_pool(1) as pool:
            asking = pool.submit(self._load_make_environment)
            try:
                # Imported here, where make hides the time that it takes and a cache hit skips it.
                from configurator.language.parser import lark
                from configurator.language.reader import Reader, UnreadableSourceError
                from configurator.model.building.builder import build

                lark()
                chosen = dialect.named(settings.dialect) if settings.dialect else tree.dialect()
                if settings.use_cache:
                    source = (settings.twin or tree).source
                    self._parsed_files = ParsedFiles(cache.path_for("parsed files", source, chosen))
                result_of(asking)
                if chosen.python_functions:
                    result_of(pool.submit(self._start_functions))
            except BaseException:
                self._runner.stop()
                raise
        self._kconfig_files.update({str(path): stamp(path) for path in list(tree.consulted)})
        environment = self._environment
        command_behind = partial(tree.command_behind, environment)
        host = Host(
            self._open,
            environment,
            self._shell,
            self._report,
            command_behind,
            tree.has_makefile,
            self._glob,
            self._function,
        )
        if files := self._parsed_files:
            host = host._replace(
                recall=lambda name: files.recall(name, self._digest_by_name[name]),
                remember=lambda name, lines: files.remember(name, self._digest_by_name[name], lines),
            )
            if files.latest_model and tree.has_makefile and settings.run_shell and not self._known:
                self._learn_from_sibling(files.latest_model)
        self._folders = [self._srctree] if chosen.source_variants else [str(tree.output), self._srctree]
        # A missing last newline can have only one meaning, so it is no reason to turn anyone away.
        reader = Reader(host, structs.replace(chosen, unfinished_root=True))
        try:
            return build(reader, tree.root_file(environment)), reader.environment_read
        except UnreadableSourceError as error:
            error.reason += f"\n{advice}" if (advice := tree.lacking(tree.source)) else ""
            raise
        except KconfigError as error:
            error.reason += self._advice(error)
            raise

    def _load_make_environment(self) -> None:
        if self._make_variables is not None:
            return
        if self._settings.run_shell:
            self._progress("Asking the Makefile")
            asked = self._tree.environment(self._runner, self._settings.environment)
            self._make_variables, self._make_commands = asked.variables, asked.commands
            self._toolchain_files = {str(path): stamp(path) for path in asked.makefiles}
            self._matches = cache.matches(asked.patterns, self._tree.source)
        else:
            self._make_variables = self._tree.guessed_environment(self._settings.environment)

    def _start_functions(self) -> None:
        if not (module := self._tree.functions(self._environment)):
            return
        from configurator.workspace.functions import Functions, command_for

        if not self._settings.run_shell:
            self._function = lambda name, arguments, at: FunctionResult("0") if arguments else None
            return
        self._kconfig_files.update({str(path): stamp(path) for path in (module.path, *(module.inputs or ()))})
        self._can_be_cached = module.inputs is not None
        ask = self._children.enter_context(self._runner.conversation(command_for(module), self._environment))
        self._function = Functions(module, ask, self._report).call

    def _advice(self, error: KconfigError) -> str:
        """What the probes before an `$(error-if)` complained of, and what to do about it."""
        if not (advice := self._tree.toolchain_advice(error.at)):
            return ""
        # Later probes have run too, but what they say follows from this.
        earlier = [
            self.complaints.get(command, "")
            for command, at, _ in self._asked
            if at and at.file == error.at.file and at < error.at
        ]
        complaints = "".join(
            f"\n{line}" for text in earlier for line in text.splitlines() if line.strip("* ")
        )
        return f"{complaints}\n{advice}"

    def _open(self, name: str) -> bytes:
        self._progress(f"Reading {name}")
        for folder in self._folders:
            path = os.path.join(folder, name)
            if self._kconfig_files.setdefault(os.path.normpath(path), stamp(path)):
                break
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise OSError(errno.EINVAL, "it is not a regular file")
        data = read_bounded(path)
        self._digests[os.path.normpath(path)] = self._digest_by_name[name] = cache.digest(data)
        return data

    def _glob(self, pattern: str) -> list[str]:
        """Name the tree's own files from its top. A plain name needs only a stamp, which is quick."""
        path = os.path.join(self._srctree, pattern)
        if self._kconfig_files.setdefault(os.path.normpath(path), stamp(path)):
            found = [path]
        elif glob.escape(pattern) == pattern:
            found = []
        else:
            whole = os.path.join(glob.escape(self._srctree), pattern)
            self._matches = self._matches | cache.matches([whole], self._tree.source)
            found = self._matches[whole]
        return [each.removeprefix(f"{self._srctree}/") for each in found]

    def _report(self, message: Message) -> None:
        self._messages.append(message)
        self._show(message)

    def _shell(self, command: str, at: Location | None) -> str:
        if (known := self._tree.known_answer(command)) is not None:
            return known
        if not self._settings.run_shell:
            return _unrun_output(command)
        output = self._just_run.pop((command, at), self._known.get(command))
        if output is None:
            output = self._run(command, at)
        self._asked.append((command, at, output))
        return output

    def _run(self, command: str, at: Location | None) -> str:
        try:
            result = self._runner.shell(_SILENCING.sub("", command), self._environment)
        except CommandTimeoutError as error:
            raise KconfigError(at or Location("Makefile", 1), f"$(shell,{command[:200]}): {error}") from None
        if complaint := result.errors.replace(str(self._runner.folder), str(self._tree.source)).strip():
            self.complaints[command] = complaint
        else:
            self.complaints.pop(command, None)
        # Only a change in the Makefile's own results matters, and the scratch folder's name is none.
        return result.output if at else result.output.replace(str(self._runner.folder), ".")

    def _provenance(self, variables_read: dict[str, str | None]) -> Provenance:
        watched = dict(self._toolchain_files)
        understood: set[str] = set()
        if self._tree.has_makefile and self._settings.run_shell:
            inputs = ProbeInputs(self._tree.source, self._environment)
            understood = {command for command, _, _ in self._asked if inputs.understands(command)}
            questions = [command for command in self._make_commands if not inputs.understands(command)]
            if "CC" in self._environment:
                inputs.watched.add(self._run(_COMPILER_PROPER, None).strip())
                questions += _VERSION_QUESTIONS
            for question in dict.fromkeys(questions):
                self._shell(question, None)
            watched.update({path: stamp(path) for path in inputs.watched})
        answers = [
            CommandOutput(command, at, output, bool(at) and command in understood)
            for command, at, output in self._asked
        ]
        return Provenance(
            self._make_variables or {},
            watched,
            self._matches,
            self._kconfig_files,
            variables_read,
            answers,
            self.complaints,
            self._messages,
            cache.digests_of_texts(watched) | self._digests,
            digests_of(self._settings.environment) if self._tree.has_makefile else {},
        )
