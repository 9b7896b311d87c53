"""The draw is not conf's, so it is held to what conf accepts and to what was asked."""

import pytest

from tests.conf.example import files
from tests.support.standin import run_program, run_standin


def draw(dialect, seed, start=None, **env):
    return run_standin(
        dialect, start or files(dialect), "--randconfig Kconfig", {"KCONFIG_SEED": str(seed), **env}
    )


@pytest.mark.parametrize("dialect", ["4.11", "6.1", "6.12"])
def test_conf_leaves_every_draw_unchanged_and_every_member_gets_picked(conf, dialect):
    drawn = {draw(dialect, seed).files[".config"] for seed in range(60)}
    assert len(drawn) > 30
    for config in drawn:
        assert (
            run_program([conf(dialect)], files(dialect, config), "--olddefconfig Kconfig").files[".config"]
            == config
        )
    wanted = ["FIFO=y", "FAIR=y", "LOTTERY=y", "BUS=m"]
    wanted += [] if dialect == "6.12" else ["GADGET_A=m", "GADGET_B=y", "SCREEN=y"]
    assert [line for line in wanted if not any(line in config for config in drawn)] == []


def test_printed_seed_repeats_the_draw():
    first = draw("6.12", "")
    again = draw("6.12", first.stdout.splitlines()[0].removeprefix("KCONFIG_SEED="))
    assert again == first


@pytest.mark.parametrize("dialect", ["6.1", "6.12"])
def test_seed_file_is_respected(dialect):
    lines = ["CONFIG_BUS=y", "CONFIG_FIFO=y", "# CONFIG_EXPERT is not set"]
    start = {**files(dialect), "allrandom.config": "\n".join(lines)}
    for seed in range(10):
        assert set(lines) <= set(
            draw(dialect, seed, start, KCONFIG_ALLCONFIG="1").files[".config"].splitlines()
        )


@pytest.mark.parametrize("seed", ["7", "0x1f", "010", "-1", "4294967298"])
@pytest.mark.parametrize(
    "probability",
    ["0", "100:0", "0:100", "0:0:100", "100:100:0", "0%", "100:0:", "x", "101", "60:41", "-1", "+101"],
)
def test_certain_outcomes_are_those_of_conf(agree, seed, probability):
    kconfig = 'config M\n\tdef_bool y\n\tmodules\nconfig B\n\tbool "b"\nconfig T\n\ttristate "t"\n'
    env = {"KCONFIG_SEED": seed, "KCONFIG_PROBABILITY": probability}
    agree("6.12", {"Kconfig": kconfig}, "--randconfig Kconfig", env)
