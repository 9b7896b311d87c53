"""What a configuration compiles, as lines for grep and as JSON."""

from collections.abc import Iterator

from configurator.kbuild.index import Compilation
from configurator.language.text import displayable
from configurator.model.phrases import join_names


def source_lines(compilation: Compilation) -> list[str]:
    """Give each source file with where it ends up. An object stands in for a source that is generated."""
    places: dict[str, dict[str, None]] = {}
    for each in compilation.objects:
        for path in each.sources or [each.path]:
            places.setdefault(path, {}).update(dict.fromkeys(each.modules or ["built in"]))
    return [f"{displayable(path)}\t{displayable(', '.join(places[path]))}" for path in sorted(places)]


def module_lines(compilation: Compilation) -> list[str]:
    return [displayable(path) for path in compilation.modules]


def doubt_lines(compilation: Compilation) -> Iterator[str]:
    for doubt, paths in compilation.unknown.items():
        yield f"{doubt}, so " + (
            f"{join_names(paths)} may be compiled too" if paths else "files may be missing"
        )


def compilation_json(compilation: Compilation) -> dict[str, object]:
    return {
        "objects": [
            {
                "object": each.path,
                "source": each.sources[0] if len(each.sources) == 1 else None,
                "as": each.built_as,
                "sources": each.sources,
                "modules": each.modules,
            }
            for each in compilation.objects
        ],
        "modules": compilation.modules,
        "unknown": [
            {"file": doubt.at.file, "line": doubt.at.line, "reason": doubt.reason, "paths": paths}
            for doubt, paths in compilation.unknown.items()
        ],
    }
