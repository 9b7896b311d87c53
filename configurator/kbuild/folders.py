"""Kbuild's rules: which folders make enters, and what their lists of objects mean."""

import posixpath
from collections.abc import Iterator

from configurator.errors import ConfiguratorError
from configurator.kbuild.functions import TOP, in_tree
from configurator.kbuild.guards import ALWAYS, NEVER, Guard, both, either, negated, unless
from configurator.kbuild.make_inputs import MakeInputs
from configurator.kbuild.make_run import BEYOND_US, MakeRun
from configurator.kbuild.records import Folder, MakeRule, Mention, Role, Unit
from configurator.kbuild.segments import UNKNOWN, Segment, Segments, under, words
from configurator.kbuild.variables import LazyValues, Site
from configurator.language.diagnostics import Location

_ROLES: tuple[Role, ...] = ("y", "m", "lib")

# What make itself would define for a plain `make` at the top, once it has settled where to build.
_FROM_MAKE = {
    ".FEATURES": "output-sync undefine",
    "CURDIR": TOP,
    "MAKEFILE_LIST": "Makefile",
    "MAKEFLAGS": "--no-print-directory",
    "abs_objtree": TOP,
    "abs_srctree": TOP,
    "objtree": ".",
    "sub_make_done": "1",
}
_READ_IN_EVERY_FOLDER = ("scripts/Kbuild.include", "scripts/Makefile.compiler")
_LISTS = ("obj-y", "obj-m", "lib-y", "lib-m", "subdir-y", "subdir-m")
_MOST_FOLDERS = 100_000


def read_folders(inputs: MakeInputs) -> list[Folder]:
    """Read the top Makefile and every folder that some configuration enters. Parents come first."""
    top, site = MakeRun(inputs, {}, {}), Site(Location("Makefile", 1))
    for name, text in _FROM_MAKE.items():
        top.set(name, text, site.at)
    top.variables.export("objtree", ALWAYS, wanted=True)
    try:
        top.read("Makefile")
        start = words(top.variables.value("build-dir", site))
        modules = top.variables.not_empty(top.variables.value("KBUILD_MODULES", site), site)
    except BEYOND_US:
        raise ConfiguratorError("the top Makefile is too complex to follow") from None
    if [word.text for word in start] != ["."]:
        raise ConfiguratorError(
            "what a tree compiles can be read only from the Kbuild of Linux 6.1 or later: name an option"
        )
    opened = {
        role: [Mention(".", modules if role == "m" else ALWAYS, start[0].at or site.at)] for role in _ROLES
    }
    walk = _Walk(inputs)
    walk.visit(".", None, opened, top.exports(site))
    walk.folders[0].gaps.extend(top.gaps)
    return walk.folders


class _Walk:
    def __init__(self, inputs: MakeInputs) -> None:
        self.folders: list[Folder] = []
        self._inputs = inputs
        self._above: list[str] = []
        common = MakeRun(inputs, {}, {})
        for path in _READ_IN_EVERY_FOLDER:
            common.read(path)
        for name in _LISTS:
            common.set(name, "", Location("Makefile", 1))
        self._common = common.variables.assigned

    def visit(
        self, path: str, parent: int | None, opened: dict[Role, list[Mention]], given: LazyValues
    ) -> None:
        if len(self.folders) > _MOST_FOLDERS:
            raise ConfiguratorError(f"the makefiles enter more than {_MOST_FOLDERS:,} folders")
        run, site = MakeRun(self._inputs, given, self._common), Site(opened["lib"][0].at)
        folder = Folder(path, parent, opened, [], [], run.gaps)
        place = len(self.folders)
        self.folders.append(folder)
        for name in ("obj", "src"):
            run.set(name, path, site.at)
        below: dict[str, dict[Role, list[Mention]]] = {}
        try:
            if path in self._above:
                run.give_up(site, f"{path} is entered from within itself")
            elif not any(run.read(in_tree(f"{path}/{name}")) for name in ("Kbuild", "Makefile")):
                run.give_up(site, f"{path} has no makefile")
            else:
                lists = _Lists(run, path, site)
                folder.units.extend(lists.units())
                folder.rules.extend(lists.rules())
                below = lists.subfolders()
        except BEYOND_US:
            run.give_up(site, f"the makefile of {path} is too complex to follow")
        exports = run.exports(site) if below else {}
        self._above.append(path)
        for subfolder, ways in below.items():
            self.visit(subfolder, place, ways, exports)
        self._above.pop()


class _Lists:
    """What Kbuild makes of a folder's variables, once its makefile has been read."""

    def __init__(self, run: MakeRun, folder: str, site: Site) -> None:
        self._run = run
        self._folder = folder
        self._site = site
        self._lists = {name: self._known(self._words(name)) for name in _LISTS}
        self._built_in: dict[str, Guard] = {}
        for guard, name, _ in self._lists["obj-y"]:
            self._built_in[name] = either(self._built_in.get(name, NEVER), guard)

    def units(self) -> Iterator[Unit]:
        for word in self._objects(self._lists["obj-y"]):
            yield self._unit("y", word, ("-objs", "-y"))
        for word in self._objects(self._not_built_in("obj-m")):
            yield self._unit("m", word, ("-objs", "-y", "-m"))
        for word in self._objects(self._not_built_in("lib-y") + self._not_built_in("lib-m")):
            yield Unit("lib", self._mention(word), ALWAYS, [])

    def subfolders(self) -> dict[str, dict[Role, list[Mention]]]:
        found: dict[str, dict[Role, list[Mention]]] = {}
        roles: dict[str, tuple[Role, ...]] = {"obj-y": _ROLES, "obj-m": ("m", "lib")}
        for name in ("obj-y", "obj-m", "subdir-y", "subdir-m"):
            for word in self._lists[name]:
                if word.text.endswith("/") or name not in roles:
                    mention = self._mention(word)
                    for role in roles.get(name, ("lib",)):
                        found.setdefault(mention.path, {}).setdefault(role, []).append(mention)
        return found

    def rules(self) -> Iterator[MakeRule]:
        """List what the makefile's own rules make their targets from. These paths are from the top."""
        expand = self._run.variables.expand
        for rule, site in self._run.rules:
            prerequisites = [
                Mention(in_tree(path), guard, site.at)
                for guard, path, _ in under(site.guard, words(expand(rule.right, site)))
                if UNKNOWN not in path and "/" in path
            ]
            for target in words(expand(rule.left, site)) if prerequisites else ():
                yield MakeRule(in_tree(target.text), prerequisites)

    def _unit(self, role: Role, word: Segment, suffixes: tuple[str, ...]) -> Unit:
        name = word.text.removesuffix(".o")
        if not self._run.variables.may_be_set(f"{name}-objs", f"{name}-y", f"{name}-m", f"{name}-"):
            return Unit(role, self._mention(word), ALWAYS, [])
        parts = [part for suffix in suffixes for part in self._words(name + suffix)]
        # A composite all of whose parts are turned off is still no file to compile.
        composite = parts + self._words(f"{name}-")
        plain = negated(self._run.variables.not_empty(composite, self._site._replace(at=self._at(word))))
        parts = self._objects(self._known(parts, word.guard))
        return Unit(role, self._mention(word), plain, [self._mention(part) for part in parts])

    def _words(self, name: str) -> Segments:
        variables = self._run.variables
        return words(variables.value(name, self._site)) if variables.may_be_set(name) else []

    def _known(self, listed: Segments, guard: Guard = ALWAYS) -> Segments:
        for word in listed:
            if UNKNOWN in word.text:
                site = Site(self._at(word), guard=both(guard, word.guard))
                self._run.give_up(site, "a name in this list needs a command's output, or is not known")
        return [word for word in listed if UNKNOWN not in word.text]

    def _not_built_in(self, name: str) -> Segments:
        return [
            Segment(rest, text, at)
            for guard, text, at in self._lists[name]
            if (rest := unless(guard, self._built_in.get(text, NEVER)))
        ]

    @staticmethod
    def _objects(listed: Segments) -> Segments:
        return [word for word in listed if word.text.endswith(".o")]

    def _mention(self, word: Segment) -> Mention:
        path = f"{self._folder}/{word.text}"
        is_tidy = "/" not in word.text and word.text.endswith(".o") and self._folder != "."
        return Mention(path if is_tidy else posixpath.normpath(path), word.guard, self._at(word))

    def _at(self, word: Segment) -> Location:
        return word.at or self._site.at
