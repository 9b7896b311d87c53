"""Arguments, variables, files and failures, against the real programs."""

import os

import pytest

from tests.conf.example import PARTIAL, files
from tests.support.standin import lay_out, run_program, run_standin

both = pytest.mark.parametrize("dialect", ["6.1", "6.12"])
ONE = {"Kconfig": 'config A\n\tbool "a"\n'}
UNMET = "CONFIG_BUS=y\nCONFIG_DRIVER=y\n"
FAULTY = (
    "CONFIG_BUS=maybe\nCONFIG_COUNT=08\nCONFIG_GONE=y\nnonsense\nCONFIG_EXPERT=y\nCONFIG_EXPERT=n\r\n"
    'CONFIG_NAME="open\nCONFIG_EXTRA\n# CONFIG_BASE is not set\nCONFIG_FAIR=y\nCONFIG_LOTTERY=y\n'
    "CONFIG_SMALL=y\0ignored\n# CONFIG_MODULES is not set today\nCONFIG_COUNT=5\r"
)


@pytest.mark.parametrize(
    "arguments",
    [
        "Kconfig --allyes -s",
        "--silent --allnoconfig --allyesconfig -- Kconfig more",
        "--all --alln Kconfig",
        "--bogus -xs --allnoconfig=1 --alldefconfig Kconfig",
        "--defconfig seed Kconfig",
        "--allnoconfig Kconfig --savedefconfig",
        "--syncconfig --olddefconfig Kconfig",
        "--defconfig=missing Kconfig",
        "--savedefconfig=no/folder Kconfig",
        "--olddefconfig Missing",
    ],
)
def test_arguments(agree, arguments):
    agree("6.12", {**ONE, "seed": "CONFIG_A=y\n"}, arguments)


@pytest.mark.parametrize("arguments", ["", "-h Kconfig", "--help"])
def test_usage(conf, arguments):
    theirs, ours = run_program([conf("6.12")], ONE, arguments), run_standin(None, ONE, arguments)
    assert (ours.status, ours.stderr, ours.files) == (1, theirs.stderr, ONE)
    assert all(
        word in ours.stdout for word in theirs.stdout.split() if word.endswith("config") and word[:2] == "--"
    )


@both
@pytest.mark.parametrize("mode", ["olddefconfig", "syncconfig", "allyesconfig", "listnewconfig"])
@pytest.mark.parametrize(
    "env",
    [
        {"KCONFIG_CONFIG": "new/folder/config"},
        {"KCONFIG_CONFIG": ""},
        {"KCONFIG_CONFIG": "sub"},
        {"KCONFIG_CONFIG": "absent", "KCONFIG_DEFCONFIG_LIST": " none\t.config all.config"},
        {"KCONFIG_OVERWRITECONFIG": "1"},
        {"KCONFIG_NOSILENTUPDATE": "1"},
        {"KCONFIG_AUTOCONFIG": "a/auto", "KCONFIG_AUTOHEADER": "b/c.h", "KCONFIG_RUSTCCFG": "rust"},
        {"KCONFIG_ALLCONFIG": "1"},
        {"KCONFIG_ALLCONFIG": "missing"},
        {"KCONFIG_WARN_UNKNOWN_SYMBOLS": "", "KCONFIG_WERROR": ""},
        {"CONFIG_": "MY_"},
    ],
    ids=lambda env: ",".join(env),
)
def test_variables(agree, dialect, mode, env):
    start = {**files(dialect, PARTIAL + "CONFIG_GONE=y\n"), "all.config": "CONFIG_EXPERT=n\n"}
    agree(dialect, start, f"--{mode} Kconfig", env, "\n" * 50)


def test_seed_file_of_the_mode_comes_first_and_one_must_exist(agree):
    seeds = {"allno.config": "CONFIG_A=y\n", "all.config": ""}
    env = {"KCONFIG_ALLCONFIG": ""}
    assert "CONFIG_A=y" in agree("6.12", ONE | seeds, "--allnoconfig Kconfig", env).files[".config"]
    assert agree("6.12", ONE, "--allnoconfig Kconfig", env).status == 1


@both
def test_frozen_configuration_that_is_up_to_date(agree, dialect):
    start = agree(dialect, files(dialect), "--allmodconfig Kconfig").files
    seen = agree(dialect, start, "--syncconfig Kconfig", {"KCONFIG_NOSILENTUPDATE": "1"})
    assert seen.status == 0


@both
@pytest.mark.parametrize("env", [{}, {"KCONFIG_WERROR": "1"}])
@pytest.mark.parametrize("mode", ["olddefconfig", "defconfig=.config", "savedefconfig=out"])
def test_unmet_dependency(agree, dialect, env, mode):
    seen = agree(dialect, files(dialect, UNMET), f"--{mode} Kconfig", env)
    assert "unmet direct dependencies detected for NEEDY" in seen.stderr
    assert seen.status == len(env)


@both
@pytest.mark.parametrize(
    "config", [FAULTY, "\ufeffCONFIG_BUS=y\n", "\udcff\udcfeC\0O\0N\0", "\x1f\udc8b\x08\0junk"]
)
def test_faulty_config_gets_no_leniency(agree, dialect, config):
    env = {"KCONFIG_WARN_UNKNOWN_SYMBOLS": "1"}
    assert "warning" in agree(dialect, files(dialect, config), "--olddefconfig Kconfig", env).stderr


@both
def test_files_are_looked_for_here_and_then_in_srctree(agree, dialect):
    tree = {f"source/{name}": text for name, text in files(dialect, PARTIAL).items()}
    seen = agree(
        dialect, {**tree, "sub/Kconfig": ONE["Kconfig"]}, "--olddefconfig Kconfig", {"srctree": "source"}
    )
    assert "# CONFIG_A is not set\n" in seen.files[".config"]
    assert "CONFIG_BUS=y\n" in seen.files[".config"]


@both
def test_only_the_stamps_of_changed_options_are_touched(agree, dialect):
    start = agree(dialect, files(dialect), "--allyesconfig Kconfig").files
    start[".config"] = start[".config"].replace("EXTRA=y", "EXTRA=m").replace("SMALL=y", "SMALL=n")
    start["include/config/auto.conf"] += "CONFIG_GONE=y\n"
    touched = agree(dialect, start, "--syncconfig Kconfig").touched
    assert [name[15:] for name in touched if name[15:].isupper()] == ["EXTRA", "GONE", "SMALL"]


@both
def test_order_of_generated_lines_within_a_bucket(agree, dialect):
    names = [f"OPTION_{number}" for number in range(1500)]
    kconfig = "".join(f"config {name}\n\tdef_bool y || {names[-1 - n]}_X\n" for n, name in enumerate(names))
    mentions = "".join(f"\tselect {name}\n" for name in names[::-3])
    agree(dialect, {"Kconfig": f"config FIRST\n\tbool\n{mentions}{kconfig}"}, "--syncconfig Kconfig")


@both
@pytest.mark.parametrize(
    "kconfig",
    [
        'source "missing"\n',
        'source "inner"\n',
        "config A\n\tbool\n\tdepends on B\nconfig B\n\tbool\n\tdepends on A\n",
        "$(info,out)\n$(warning-if,y,careful)\n$(error-if,y,stop)\n",
    ],
)
def test_model_that_cannot_be_loaded(agree, dialect, kconfig):
    start = {"Kconfig": kconfig, "inner": '\nsource "inner"\n'}
    assert agree(dialect, start, "--olddefconfig Kconfig").status == 1


def test_commands_run_here_in_order_and_keep_their_stderr(conf, configurator, tmp_path):
    kconfig = {
        "Kconfig": 'config A\n\tstring\n\tdefault "$(shell,echo one >&2; sleep 0.1; echo made > file)"\n'
        'config B\n\tstring\n\tdefault "$(shell,cat file; echo two >&2; exit 3)"\n'
        'config C\n\tstring\n\tdefault "$(shell,yes)"\n'
    }
    theirs = run_program([conf("6.12")], kconfig, "--olddefconfig Kconfig")
    lay_out(tmp_path, kconfig)
    ours = configurator("conf", "--olddefconfig", "Kconfig", cwd=tmp_path)
    assert (ours.returncode, ours.stdout, ours.stderr) == (0, theirs.stdout, "one\ntwo\n")
    assert (tmp_path / ".config").read_text() == theirs.files[".config"]


@pytest.mark.parametrize("mode", ["olddefconfig", "syncconfig", "savedefconfig=out"])
@pytest.mark.parametrize(
    ("dialect", "kconfig"),
    [
        ("6.12", 'config S\n\tstring\n\tdefault "$(TEXT)"\n'),
        ("6.12", 'comment "$(TEXT)"\n'),
        ("4.11", 'config E\n\tstring\n\toption env="TEXT"\nconfig S\n\tstring\n\tdefault E\n'),
        ("4.11", 'mainmenu "$E"\nconfig E\n\tstring\n\toption env="TEXT"\n'),
    ],
)
def test_value_cannot_add_a_line(dialect, kconfig, mode):
    seen = run_standin(dialect, {"Kconfig": kconfig}, f"--{mode} Kconfig", {"TEXT": 'a"\nCONFIG_EVIL=y\n#'})
    assert (seen.status, seen.touched) == (1, [])
    assert "line break" in seen.stderr


def test_carriage_return_cannot_add_a_line_to_the_header():
    start = {"Kconfig": 'config S\n\tstring "s"\n', ".config": 'CONFIG_S="a\r#define EVIL"\n'}
    seen = run_standin("6.12", start, "--syncconfig Kconfig")
    assert (seen.status, seen.touched) == (1, [".config"])
    assert "the value of S has a line break" in seen.stderr


def test_old_auto_conf_cannot_name_a_file_outside_its_folder():
    start = {**ONE, "include/config/auto.conf": "CONFIG_../../Kconfig=y\n"}
    seen = run_standin("6.12", start, "--syncconfig Kconfig", typed="\n")
    assert (seen.status, seen.files["Kconfig"]) == (0, ONE["Kconfig"])


def test_generated_file_that_cannot_be_written_fails_only_syncconfig(conf):
    for mode, status in (("syncconfig", 1), ("olddefconfig", 0)):
        run = ({**ONE, "include": ""}, f"--{mode} Kconfig", {}, "\n")
        theirs, ours = run_program([conf("6.12")], *run), run_standin("6.12", *run)
        assert ours.status == theirs.status == status
        assert ours.stderr.endswith(theirs.stderr)


def test_dialect_is_that_of_srctree(linux):
    start = {"Own": 'choice\n\ttristate "c"\nconfig A\n\ttristate "a"\nendchoice\n'}
    statuses = [
        run_standin(None, start, "--alldefconfig Own", {"srctree": os.fspath(linux(version))}).status
        for version in ("6.1", "6.12")
    ]
    assert statuses == [0, 1]


def test_unknown_dialect():
    seen = run_standin("newest", ONE, "--alldefconfig Kconfig")
    assert (seen.status, seen.touched) == (1, [])
    assert "'newest' is not a dialect" in seen.stderr


def test_variable_named_with_a_dollar(agree):
    assert agree("6.12", {"Kconfig": "$ := 1\n$(info,$($))\n"}, "-s --alldefconfig Kconfig").stdout == "1\n"


def test_a_file_with_no_last_newline_draws_a_warning(agree):
    files = {"Kconfig": 'source "part"\n', "part": ONE["Kconfig"] + "\tdefault y \\\n"}
    assert "no new line at end of file" in str(agree("6.12", files, "--olddefconfig Kconfig"))


def test_every_fault_of_a_choice_is_reported(agree):
    members = 'config A\n\tbool\nconfig B\n\tint "b"\n'
    agree("6.12", {"Kconfig": f'choice\n\tprompt "c"\n{members}endchoice\n'}, "--olddefconfig Kconfig")


@pytest.mark.parametrize(
    ("kconfig", "said"),
    [
        (
            'source "part"\nsource "part"\n',
            "Kconfig:2: error: repeated inclusion of part\n"
            "Kconfig:1: note: location of first inclusion of part\n",
        ),
        (
            "config A\n\tbool\n\ttransitional\n\tdefault y\n"
            "config B\n\tbool\n\ttransitional\n\tdepends on A\n",
            "".join(
                f"Kconfig:{n}: error: transitional symbols can only have help sections\n" for n in (4, 5)
            ),
        ),
    ],
)
def test_the_errors_of_7_1(tmp_path, configurator, kconfig, said):
    (tmp_path / "Kconfig").write_text(kconfig)
    (tmp_path / "part").write_text(ONE["Kconfig"])
    result = configurator("conf", "--dialect", "7.1", "--olddefconfig", "Kconfig", cwd=tmp_path)
    assert (result.returncode, result.stderr) == (1, said)
