"""Each mode of the stand-in against the real programs."""

import pytest

from tests.conf.example import PARTIAL, files
from tests.support.standin import run_program, run_standin
from tests.sweeps.standin import sweep

PRESETS = ("allnoconfig", "allyesconfig", "allmodconfig", "alldefconfig")
OF_4_11 = ("olddefconfig", "oldconfig", "oldaskconfig", "savedefconfig=out", "defconfig=.config", *PRESETS)
MODES = (*OF_4_11, "syncconfig", "listnewconfig", "yes2modconfig", "mod2yesconfig", "mod2noconfig")
both = pytest.mark.parametrize("dialect", ["6.1", "6.12"])


@both
@pytest.mark.parametrize("mode", MODES)
def test_mode_from_no_file_a_partial_one_and_a_complete_one(agree, dialect, mode):
    complete = agree(dialect, files(dialect, PARTIAL), "--olddefconfig Kconfig").files
    for start in (files(dialect), files(dialect, PARTIAL), complete):
        agree(dialect, start, f"--{mode} Kconfig", {"FLAVOUR": "plain"}, "\n" * 50)


@pytest.mark.parametrize("mode", OF_4_11)
def test_mode_gives_the_configuration_of_4_11(conf, mode):
    run = (files("4.11", PARTIAL), f"--{mode} Kconfig", {}, "\n" * 50)
    theirs, ours = run_program([conf("4.11")], *run), run_standin("4.11", *run)
    assert ours.status == theirs.status == 0
    assert ours.files == theirs.files


def test_generated_files_of_4_11(conf):
    start = {**files("4.11", PARTIAL), "include/config/keep": "", "include/generated/keep": ""}
    start = run_program([conf("4.11")], start, "--olddefconfig Kconfig").files
    run = (start, "--silentoldconfig Kconfig")
    theirs, ours = run_program([conf("4.11")], *run).files, run_standin("4.11", *run).files
    assert "include/config/gadget/b.h" in ours
    # The same rules for make, laid out as in 6.1.
    rules = [each.pop("include/config/auto.conf.cmd").replace("\\\n", " ").split() for each in (theirs, ours)]
    assert rules[0] == rules[1]
    assert ours == theirs


@both
@pytest.mark.parametrize("mode", PRESETS)
@pytest.mark.parametrize(
    "seed", ["", PARTIAL, "CONFIG_GADGET_A=y\nCONFIG_GADGET_B=m\n# CONFIG_FAIR is not set\n"]
)
def test_preset_with_a_seed(agree, dialect, mode, seed):
    agree(dialect, {**files(dialect), "seed": seed}, f"--{mode} Kconfig", {"KCONFIG_ALLCONFIG": "seed"})


@both
@pytest.mark.parametrize("config", ["", PARTIAL, "CONFIG_EXPERT=y\n"])
def test_help_of_new_options(agree, dialect, config):
    assert "Symbol: BASE" in agree(dialect, files(dialect, config), "--helpnewconfig Kconfig").stdout


@both
@pytest.mark.parametrize(
    "typed",
    [
        "",
        "y\ny\nm\n",
        'yes\n maybe \nM\nNo\n\n\n9\nten\n3\nxyz\nff\n spaced \\ "text" \n0\n7\nx\n1\n' + "y\n2\n" * 12,
        "n\ny\ny\nn\n\n1\n" + "n\n1\n" * 12,
        "\n\n\n\n\n5\n\nunfinished",
    ],
)
def test_answers(agree, dialect, typed):
    assert agree(dialect, files(dialect, ""), "--oldconfig Kconfig", typed=typed).status == 0


@both
def test_asking_for_help(agree, dialect):
    start = agree(dialect, files(dialect, "CONFIG_BASE=0x1\n"), "--olddefconfig Kconfig").files
    shown = "".join(
        agree(dialect, start, "--oldaskconfig Kconfig", typed="\n" * skipped + "?\n1?\n").stdout
        for skipped in range(14)
    )
    assert all(text in shown for text in ("An indented one.", "Range : [1 8]", "Pick one.", "Takes turns."))


def test_member_that_a_change_hides_is_still_written(agree):
    start = "CONFIG_BUS=y\n# CONFIG_FIFO is not set\nCONFIG_LOTTERY=y\n"
    kconfig = files("6.12")["Kconfig"].replace("config FIFO", 'config FIRST\n\tbool "First"\nconfig FIFO')
    seen = agree("6.12", {**files("6.12", start), "Kconfig": kconfig}, "--yes2modconfig Kconfig")
    assert "# CONFIG_FIFO is not set" in seen.files[".config"]


def test_number_with_no_usable_default_stops_at_end_of_input(agree):
    seen = agree("6.12", {"Kconfig": 'config N\n\tint "n"\n\tdefault 010\n'}, "--oldconfig Kconfig")
    assert seen.status == 1


def test_question_that_conf_repeats_for_ever_is_an_error():
    kconfig = 'config M\n\tdef_bool y\n\tmodules\nconfig A\n\ttristate "a" if m\n\tdefault y\n'
    seen = run_standin("6.12", {"Kconfig": kconfig}, "--oldconfig Kconfig")
    assert seen.status == 1
    assert "no value for new symbol 'A'" in seen.stderr


def test_transitional_values_are_not_asked_about():
    kconfig = (
        'config NEW\n\tbool "new"\n\tdefault OLD\nconfig OLD\n\tbool\n\ttransitional\n'
        'config OTHER\n\tbool "other"\n\tdefault UNSET\nconfig UNSET\n\tbool\n\ttransitional\n'
    )
    start = {"Kconfig": kconfig, ".config": "CONFIG_OLD=y\n"}
    assert run_standin("6.18", start, "--listnewconfig Kconfig").stdout == "CONFIG_OTHER=n\n"
    seen = run_standin("6.18", start, "--oldconfig Kconfig", typed="n\n")
    assert seen.stdout.count("] (NEW)") == 1
    assert seen.files[".config"].endswith("#\nCONFIG_NEW=y\n# CONFIG_OTHER is not set\n")


@pytest.mark.parametrize("dialect", ["4.11", "6.1", "6.12"])
def test_random_models(conf, dialect):
    reports = []
    tally = sweep(dialect, range(25), conf(dialect), reports.append)
    assert not reports, reports[0]
    assert tally["same"] > 50
