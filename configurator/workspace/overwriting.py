"""Which existing files a configuration may replace: only a configuration, and only one of the same model."""

import os
import re
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.model import dotconfig
from configurator.model.model import Model
from configurator.model.phrases import count
from configurator.workspace.config_files import STANDARD_INPUT, ConfigFile, read_config_file
from configurator.workspace.saving import SaveError, refuse_unfit

_OTHER_KINDS = re.compile(
    r"(GNUm|[Mm])akefile.*|Kbuild|README.*|.*\.(md|rst|sh|py|mk|c|h|json|ya?ml|toml|bb|bbappend)"
)
_PARTIAL_KINDS = re.compile(r"(defconfig|\.cfg|\.frag|\.fragment)$")
_LARGE_MODEL = 2000  # options
_SETTING = re.compile(r"\s*(?:#\s*([\w.+-]+) is not set|(?:export )?([\w.+-]+)\s*=)")
_GENERATED = re.compile(r"# Automatically generated.*")
_CONFS_HEADER = "# Automatically generated file; DO NOT EDIT."


def existing_config(path: Path) -> ConfigFile | None:
    """Read the file that saving would replace. Refuse if it is anything but a plain configuration."""
    if path == STANDARD_INPUT:
        raise SaveError("cannot save to standard input")
    refuse_unfit(path)
    if not os.path.exists(path):
        return None
    try:
        file = read_config_file(path)
    except ConfiguratorError as error:
        raise SaveError(f"not saved: {error}") from None
    if file.compressed:
        raise SaveError(f"cannot save to {path}: it is compressed")
    lines = [line for line in file.text.split("\n") if line.strip()]
    settings = sum(1 for line in lines if _SETTING.match(line))
    others = [line for line in lines if not _SETTING.match(line) and not line.lstrip().startswith("#")]
    is_marked = file.text.startswith("#!") or any(line.startswith(("```", "\t")) for line in others)
    if (
        lines
        and not file.header
        and (_OTHER_KINDS.fullmatch(path.name) or is_marked or len(others) > settings)
    ):
        raise SaveError(f"not saved: {path} is some other kind of file than a configuration")
    return file


def is_named_partial(file: ConfigFile) -> bool:
    return not file.is_whole and _PARTIAL_KINDS.search(file.path.name) is not None


def refuse_partial(file: ConfigFile, model: Model) -> None:
    """Refuse a fragment or a defconfig. Only in a large model does its length give one away."""
    if (
        not file.is_whole
        # Kconfiglib writes no header, but it does write the titles of menus.
        and not (model.dialect.library_files and "\n# end of " in file.text)
        and _SETTING.search(file.text)
        and (is_named_partial(file) or len(model.types) > _LARGE_MODEL)
    ):
        raise SaveError(f"not saved: {file.name} is a fragment or a defconfig, not a whole configuration")


def refuse_other_model(file: ConfigFile, model: Model) -> None:
    """Refuse a configuration that this model would mostly throw away."""
    prefix = model.project.prefix
    names = [match[1] or match[2] for match in map(_SETTING.match, file.text.split("\n")) if match]
    names = [name for name in names if name.removeprefix(prefix) not in model.project.renames]
    unknown = [name for name in names if name.removeprefix(prefix) not in model.types]
    if len(unknown) > len(names) / 2:
        unknown = [name for name in unknown if not model.project.part_defining(name.removeprefix(prefix))]
    if len(unknown) > max(len(names) / 2, 1) or (
        unknown and not any(name.startswith(prefix) for name in names)
    ):
        known = (
            f"{len(unknown):,} of its {count(len(names), 'option')}, such as {unknown[0]}, do not exist here"
        )
        raise SaveError(f"not saved: {file.name} belongs to another model or has another prefix: {known}")
    own = _GENERATED.search(dotconfig.header(model))
    if file.header and (own[0] if own else _CONFS_HEADER) not in file.header:
        title = file.header.partition("generated")[2].split("\n")[1].lstrip("# ")
        raise SaveError(f"not saved: {file.name} was written by another tool, whose rules differ: {title}")
