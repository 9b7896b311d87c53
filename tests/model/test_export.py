"""`configurator export`. What its formula means is held against conf in tests/difftest."""

import pytest

from configurator.cli.main import run
from configurator.difftest.formulas import read_dimacs
from configurator.model import dotconfig
from configurator.model.cnf.dimacs import dimacs
from configurator.reasoning.sat.solver import Solver
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.support.differential import lines

MODEL = lines("""
    config MODULES; bool "modules"; modules
    config USB; tristate "usb"
    config DISK; tristate "disk"; depends on USB; select CRC
    config CRC; tristate
    config ALWAYS; def_bool y
    config NEVER; bool
    config ALIAS; def_bool !MODULES
    config SLOTS; int "slots"; range 1 2
""")
LOGICAL = [
    "MODULES",
    "USB",
    "USB_MODULE",
    "DISK",
    "DISK_MODULE",
    "CRC",
    "CRC_MODULE",
    "ALWAYS",
    "NEVER",
    "ALIAS",
]


@pytest.fixture
def export(tmp_path, capsys):
    (tmp_path / "Kconfig").write_text(MODEL)

    def printed(*arguments):
        assert run(["export", "-C", str(tmp_path), *arguments]) == 0
        return capsys.readouterr().out.splitlines()

    return printed


def projections(text, names):
    circuit, variables = read_dimacs(text)
    solver = Solver(circuit)
    found = set()
    while solver.satisfiable():
        solution = solver.solution()
        found.add(frozenset(name for name in names if variables[name] in solution))
        circuit.clauses.append(
            [variables[name] * (-1 if variables[name] in solution else 1) for name in names]
        )
    return found


def test_the_header_is_true_and_every_name_has_a_variable_of_its_own(export):
    text = export()
    circuit, variables = read_dimacs(text)
    assert f"p cnf {circuit.variables} {len(circuit.clauses)}" in text
    assert max(abs(literal) for clause in circuit.clauses for literal in clause) <= circuit.variables
    assert all(line.endswith(" 0") for line in text if line[0] not in "cp")
    assert {*LOGICAL, "SLOTS=1", "SLOTS=2"} <= set(variables)
    assert len(set(variables.values())) == len(variables)


def test_a_slice_has_only_what_is_upstream_and_the_same_solutions(export):
    upstream = LOGICAL[:5]
    sliced = export("--slice", "config_disk")
    assert set(read_dimacs(sliced)[1]) == set(upstream)
    assert projections(sliced, upstream) == projections(export(), upstream)
    assert len(projections(sliced, upstream)) == 3 + 6


def test_sources_are_only_comments(export):
    text = export("--sources")
    assert [line for line in text if not line.startswith("c from ")] == export()
    assert "c from Kconfig:6 value of DISK" in text


def test_an_unknown_name(tmp_path, capsys):
    (tmp_path / "Kconfig").write_text(MODEL)
    assert run(["export", "-C", str(tmp_path), "--slice", "DISC"]) == 2
    assert "DISK" in capsys.readouterr().err


def test_a_whole_kernel_is_small_and_allows_its_defconfig(linux, kernel_config, tmp_path):
    model = open_workspace(Settings(linux("6.12"), tmp_path / ".config", arch="x86_64")).model
    circuit, variables = read_dimacs(dimacs(model))
    assert len(circuit.clauses) < 450_000
    saved = dict(dotconfig.read(kernel_config("defconfig"), model).lines)
    literals = {
        name + suffix: variables[name + suffix] * (1 if saved.get(name) == value else -1)
        for name, kind in model.types.items()
        for suffix, value in {"bool": [("", "y")], "tristate": [("", "y"), ("_MODULE", "m")]}.get(kind, [])
        if not model.options[name].is_choice
    }
    solver = Solver(circuit)
    assert solver.satisfiable(list(literals.values()))
    assert not solver.satisfiable(list((literals | {"PCI": -literals["PCI"]}).values()))
