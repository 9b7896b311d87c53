"""`configurator lint`"""

from collections.abc import Sequence
from pathlib import Path

import click

from configurator.cli.common import NO, UNDECIDED, YES, Progress, show, show_json, warn
from configurator.cli.options import jobs_option, json_option, timeout_option, workspace_options
from configurator.errors import ConfiguratorError
from configurator.reasoning.kbuild_index import has_kbuild
from configurator.reasoning.lint import baseline
from configurator.reasoning.lint.findings import CODE_KINDS, DEFAULT_KINDS, KINDS, Scope
from configurator.reasoning.lint.runs import AllArchitectures, OneArchitecture
from configurator.reasoning.sat.solver import Deadline
from configurator.render.findings import report_json, report_text
from configurator.workspace.families import find_tree
from configurator.workspace.files import read_bounded
from configurator.workspace.paths import path_in_tree
from configurator.workspace.processes import cores
from configurator.workspace.saving import refuse_unfit
from configurator.workspace.settings import Settings
from configurator.workspace.tree import Tree

_KINDS_HELP = "\b\nKinds; those with * are off unless asked for:\n" + "\n".join(
    f"  {name + ('' if kind.by_default else ' *'):24}{kind.summary}" for name, kind in KINDS.items()
)
_FILE = click.Path(path_type=Path, readable=False)


@click.command("lint", short_help="Prove defects in the Kconfig files.", epilog=_KINDS_HELP)
@click.option("--kind", "kinds", multiple=True, metavar="KIND,...", help="Look for only these, or for `all`.")
@click.option("--skip", multiple=True, metavar="KIND,...", help="Do not look for these.")
@click.option("--path", "paths", multiple=True, metavar="PATH", help="Report only in this file or folder.")
@click.option("--all-arches", is_flag=True, help="Call dead only what is dead on every architecture.")
@jobs_option
@click.option("--baseline", "baseline_path", type=_FILE, metavar="FILE", help="Report only what this lacks.")
@click.option("--save-baseline", type=_FILE, metavar="FILE", help="Record the findings, and report none.")
@timeout_option(None, "Then say undecided.")
@json_option
@workspace_options
def command(
    settings: Settings,
    kinds: tuple[str, ...],
    skip: tuple[str, ...],
    paths: tuple[str, ...],
    all_arches: bool,
    jobs: int | None,
    baseline_path: Path | None,
    save_baseline: Path | None,
    timeout: float | None,
    as_json: bool,
) -> int:
    """Prove defects in the Kconfig files, over all configurations.

    The status is 1 if there are findings, and 3 if the time ran out.

    \b
    Examples:
      configurator lint --kind unmet-dependency --path drivers/net
      configurator lint --kind dead --all-arches
      configurator lint --kind dead-file,dead-block,undead-block --path fs
      configurator lint --save-baseline before.json
      configurator lint --baseline before.json
    """
    if baseline_path and save_baseline:
        raise click.UsageError("give --baseline or --save-baseline, not both")
    tree = find_tree(settings.path, settings.output)
    known = baseline.read(read_bounded(baseline_path), str(baseline_path)) if baseline_path else None
    insisted = frozenset(_split(kinds))
    scope = Scope(_chosen_kinds(kinds, skip), [_checked_path(tree, typed) for typed in paths])
    scope = _with_code(scope, tree, insisted, known)
    if save_baseline:
        refuse_unfit(save_baseline)
        baseline.refuse_to_replace_other(save_baseline)
    briefly = not (kinds or baseline_path or as_json)
    with Progress() as progress, Deadline(timeout) as deadline:
        kind = AllArchitectures if all_arches else OneArchitecture
        run = kind(settings, tree, scope, deadline, progress, jobs or cores(), insisted, briefly)
        report = run.report(known, save_baseline)
    if as_json:
        show_json(report_json(report))
    else:
        show(report_text(report, briefly=briefly))
    return UNDECIDED if not report.decided else NO if report.findings else YES


def _chosen_kinds(wanted: Sequence[str], skipped: Sequence[str]) -> frozenset[str]:
    kinds = (_named_kinds(wanted) if wanted else DEFAULT_KINDS) - _named_kinds(skipped)
    if not kinds:
        raise click.UsageError("no kind is left to look for")
    return kinds


def _with_code(scope: Scope, tree: Tree, insisted: frozenset[str], known: baseline.Baseline | None) -> Scope:
    """`all` and `undefined` reach into makefiles and C only if the tree has them, and a baseline did too."""
    implied = scope.kinds & CODE_KINDS - insisted
    if not has_kbuild(tree):
        return scope._replace(kinds=scope.kinds - implied)
    wanted = scope._replace(names_in_code="undefined" in scope.kinds and bool(insisted))
    if known is None:
        return wanted
    kinds = scope.kinds - implied.difference(known.kinds)
    kept = scope._replace(kinds=kinds, names_in_code=wanted.names_in_code and known.names_in_code)
    if kept != wanted:
        warn("the baseline does not cover all that lint finds in makefiles and C, so that is left out")
    return kept


def _split(typed: Sequence[str]) -> list[str]:
    return [name.strip() for each in typed for name in each.split(",")]


def _named_kinds(typed: Sequence[str]) -> frozenset[str]:
    names = _split(typed)
    for name in names:
        if name not in (*KINDS, "all"):
            raise click.UsageError(f"there is no kind {name!r}. The kinds are: {', '.join(KINDS)}, all")
    return frozenset(KINDS if "all" in names else names)


def _checked_path(tree: Tree, typed: str) -> str:
    path = path_in_tree(tree, typed)
    if path is None:
        raise ConfiguratorError(f"there is no {typed} in {tree.source}")
    return path
