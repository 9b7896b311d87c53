"""Status 0 means that all that was asked for is there, whatever form it was asked in."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import configurator
from tests.cli.conftest import CASES, run
from tests.support import trees

BOTH = {"NET": "y", "WIFI": "m"}
UNDERSTOOD = {
    "android-cond": {"NET": "y", "DEBUG": "n"},
    "bom-mid": BOTH,
    "diff-normal": BOTH,
    "diff-unified": BOTH,
    "grep-color": {"NET": "y"},
    "grep-file": {"NET": "y", "DEBUG": "n"},
    "md-fence": BOTH,
    "md-indent": BOTH,
    "nbsp-indent": BOTH,
    "nbsp-trailing": {"NET": "y", "COUNT": "8"},
    "no-prefix": BOTH,
    "shell-heredoc": BOTH,
    "smart-quotes": {"NET": "y", "NAME": "pi"},
    "smart-single": {"NET": "y", "NAME": "pi"},
    "space-eq": {"NET": "y"},
    "unset-no-hash": {"NET": "y", "DEBUG": "n"},
    "unset-typo": {"NET": "y"},
    "upper-y": {"NET": "y"},
    "zwsp-in-name": BOTH,
}
REFUSED = {
    "annotations": "Ubuntu's annotations",
    "autoconf-h": "a C header",
    "bare-name": "a name with no value",
    "dec-hex": "COUNT is of type int",
    "diffconfig": "diffconfig's output",
    "html-quot": "HTML escapes",
    "indent-typo": "WIFFI (nearest: WIFI",
    "lead-zero": "COUNT is of type int",
    "make-colon": "a make assignment",
    "no-prefix-typo": "WIFFI (nearest: WIFI",
    "one-line": "several settings",
    "one-line-comma": "several settings",
    "scripts-config": "a scripts/config command",
    "shell-echo": "a shell command",
    "y-or-m": "WIFI is of type tristate",
    "yaml-map": "YAML",
}


def saved(*names):
    config = configurator.load(config="out")
    return {name: config[name] for name in names}


@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.glob("pasted/*.frag")))
def test_a_pasted_fragment_lands_as_meant_or_is_refused_by_its_form(case, name):
    case("pasted")
    result = run("merge", f"{name}.frag", "--save-as", "out")
    if name in UNDERSTOOD:
        assert (result.status, saved(*UNDERSTOOD[name])) == (0, UNDERSTOOD[name])
    else:
        assert result.status == 1 and REFUSED[name] in result.words


@pytest.mark.parametrize(
    "form",
    [
        "- {}",
        "* `{}`",
        "• {}",
        "1. {}",
        "> {}",
        ">> {}",
        "> > +{}",
        "+{}",
        '"{}"',
        "“{}”",
        "**{}**",
        "12:{}",
        "a/b.cfg:3:{}",
        "- [x] {}",
        "\t{}\u200b",
        "{} # why",
    ],
)
def test_every_kind_of_line_in_every_decoration(case, form):
    lines = ["CONFIG_NET=y", "# CONFIG_DEBUG is not set", "CONFIG_COUNT=9", 'CONFIG_NAME="a: b"']
    (case("pasted") / "frag").write_text("".join(form.format(line) + "\n" for line in lines))
    result = run("merge", "frag", "--save-as", "out")
    assert result.status == 0, result.words
    assert saved("NET", "DEBUG", "COUNT", "NAME") == {"NET": "y", "DEBUG": "n", "COUNT": "9", "NAME": "a: b"}
    assert "merge_config.sh would have ignored" in result.words or form.startswith("{}")


def test_a_tidy_string_is_taken_as_it_is(case):
    text = "“a”\u00a0# CONFIG_NET=y \u200b"
    (case("pasted") / "frag").write_text(f'# CONFIG_WIFI=m\n# About CONFIG_NET\nCONFIG_NAME="{text}"\n')
    assert run("merge", "frag", "--save-as", "out")[::2] == (0, "Saved out\n")
    assert saved("NAME", "NET") == {"NAME": text, "NET": "n"}


def test_is_not_set_resets_a_string_and_a_number(case):
    case("merge-unset")
    assert run("merge", "frag", "--config", "base.config", "--save-as", "out").status == 0
    assert saved("S", "N") == {"S": "dflt", "N": "4"}


def test_an_absent_string_is_empty_and_n_is_only_a_text(tree):
    tree('config S;string "s";depends on n;config T;string "t"', frag='CONFIG_S=""\n')
    assert run("merge", "frag").status == 0
    result = run("fix", "T=n")
    assert result.status == 0 and 'To empty it, write T=""' in result.err


def test_an_unknown_name_that_is_to_be_off_is_reported(tree):
    tree('config SAFE_RETPOLINE;bool "r";default y', frag="# CONFIG_RETPOLINE is not set\n")
    result = run("merge", "frag")
    assert result.status == 0 and "RETPOLINE (nearest: SAFE_RETPOLINE" in result.words
    assert run("merge", "frag", "--json").json["unknown_off"][0]["option"] == "RETPOLINE"


def test_what_no_fix_can_land_is_impossible(case):
    case("merge-satisfied")
    result = run("merge", "frag", "--fix", "--json")
    assert (result.status, result.json["status"]) == (1, "impossible")


def test_a_former_name_is_judged_by_its_successor(case):
    case("transitional-merge")
    result = run("merge", "old.cfg", "--fix", "--apply")
    assert result.status == 1 and "NEW=y, asked for by its former name OLD, did not land" in result.words


def test_a_promise_that_rests_on_a_former_name_holds_in_the_saved_file_or_is_not_made(case):
    folder = case("transitional-why")
    assert "OLD is the former name of NEW" in run("why", "OLD", "--config", "old.config").words
    arguments = ("fix", "NEW=y", "--config", "old.config", "--save-as", "out")
    assert run(*arguments).status == 1 and not (folder / "out").exists()
    assert run(*arguments, "-C", "prompted.Kconfig").status == 0
    assert "CONFIG_NEW=y" in (folder / "out").read_text()
    assert "former name of NEW" in run("fix", "OLD=n").err


def test_the_first_fix_does_not_depend_on_the_count(case):
    case("first-fix-depends-on-count")
    one, three = (run("fix", "GOAL=y", "--json", "--count", count).json["fixes"] for count in (1, 3))
    assert len(three) == 2 and one == three[:1]


def test_the_goal_is_not_among_the_other_options_turned_off(tree):
    tree('config B;bool "b";default y;config A;bool "a" if !B;default B')
    assert "1 edit, turns nothing else off" in run("fix", "A=n").words


def test_a_real_string_is_no_placeholder(case):
    case("placeholder")
    assert run("fix", "A=y", "--save-as", "out").status == 0
    assert saved("S") == {"S": "awesome-value"}


def test_a_member_is_turned_off_by_choosing_another(case):
    case("api-choice")
    assert "choose B instead" in run("why", "A=n", "--dialect", "6.1").words
    config = configurator.load()
    assert "A" in config and "CONFIG_N" in config and "Z" not in config and 3 not in config
    assert list(config) == ["A", "B", "N"]


def test_a_conflict_names_an_option_that_can_be_set_and_the_rest_gets_its_fix(tree):
    tree(
        'config WIDE;bool "w";default y;config HAVE;def_bool WIDE;config OLD;bool "o";'
        'depends on !WIDE;config C;bool "c"',
        frag="CONFIG_HAVE=y\nCONFIG_OLD=y\n",
    )
    assert "OLD=y conflicts with HAVE=y, over WIDE" in run("merge", "frag", "--fix").words
    answer = run("fix", "HAVE=y", "OLD=y", "C=y", "--json").json
    assert answer["over"] == "WIDE" and [each["option"] for each in answer["rest"]["fixes"][0]["edits"]] == [
        "C"
    ]


def test_every_unknown_goal_is_named_with_the_fix_for_the_rest(tree):
    folder = tree('config A;bool "a"')
    result = run("fix", "FIRST", "A", "SECOND=y", "--apply")
    assert result.status == 2 and not (folder / ".config").exists()
    assert all(text in result.words for text in ("no option FIRST", "no option SECOND", "Set A=y"))


def test_a_toolchain_answer_quotes_the_probe_and_supposes_a_current_tool(tree):
    tree(
        "config V;int;default $(shell,echo 'tool: not found' >&2 || true && echo 0);"
        'config WORKAROUND;bool "w";config A;bool "a";depends on V >= 3 && (V >= 9 || WORKAROUND)'
    )
    words = run("fix", "A=y").words
    assert "at least 3" in words and "The probe said: tool: not found" in words and "WORKAROUND" not in words


def test_no_alternative_is_plainly_worse(tree):
    tree(
        'config ALL;bool "all";default y;config VENDOR;bool "v";default y;depends on ALL;'
        'config OTHER;bool "o";default y;depends on ALL;config A;def_bool VENDOR'
    )
    assert [
        [edit["option"] for edit in fix["edits"]] for fix in run("fix", "A=n", "--json").json["fixes"]
    ] == [["VENDOR"]]


def test_losses_lead_with_their_root(tree):
    tree(
        'config RT;bool "rt";config GPU;bool "Graphics";default y;depends on !RT;config SUB;'
        'bool "sub";default y;depends on GPU;config H;def_bool GPU'
    )
    words = run("fix", "RT=y").words
    assert (
        "You lose Graphics (GPU) and 1 option under it: it needs !RT. Changes 1 option that you cannot set."
        in words
    )


def test_the_line_of_the_configuration_is_cited_and_a_module_explained(tree):
    tree(
        'config MODULES;def_bool y;modules;config B;tristate "b";config A;tristate "a";depends on B || !B',
        dot_config="#\nCONFIG_B=m\n",
    )
    assert "The configuration sets it to m .config:2" in run("why", "B").words
    assert "built-in code cannot use B as a module" in run("why", "A=y").words


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.chdir(trees.toy_kernel(tmp_path))
    monkeypatch.setenv("PATH", f"{tmp_path}/bin:{os.environ['PATH']}")
    return tmp_path / "linux"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("arch/arm/configs/board", "CONFIG_ARM_ONLY=y\n" + "#=\n" * 700),
        ("board_defconfig", "CONFIG_ARM=y\nCONFIG_ARM_ONLY=y\n"),
        (
            "old",
            "#\n# Automatically generated file; DO NOT EDIT.\n"
            "# Linux/arm 6.1.0 Kernel Configuration\n#\nCONFIG_ARM_ONLY=y\n",
        ),
    ],
    ids=["in-the-tree", "by-its-options", "by-its-header"],
)
def test_with_no_config_a_first_whole_file_is_the_base_and_gives_the_architecture(toy, name, text):
    trees.write(toy, {name: text, "arch/arm/configs/defconfig": "CONFIG_EXTRA=y\n"})
    assert run("merge", name, "--apply").status == 0
    written = (toy / ".config").read_text()
    assert "CONFIG_ARM_ONLY=y" in written and "# CONFIG_EXTRA is not set" in written


def test_variables_are_taken_as_make_takes_them(toy, monkeypatch, tmp_path):
    assert run("ARCH=arm", "fix", "ARM_ONLY=y", f"O={tmp_path}/build", "--apply").status == 0
    assert "CONFIG_ARM_ONLY=y" in (tmp_path / "build/.config").read_text()
    monkeypatch.setenv("MAKEFLAGS", "s -- ARCH=arm")
    assert run("why", "ARM", "--json").json["value"] == "y"
    assert run("why", "ARCH=x86", "X86", "--json").json["value"] == "y"


def test_such_a_word_is_a_goal_where_an_option_has_its_name(tree):
    tree('config CC;string "cc"')
    assert run("fix", "CC=clang", "--json").json["fixes"][0]["edits"][0]["to"] == "clang"


def test_no_common_option_goes_before_conf(tree):
    folder = tree("config A;def_bool $(shell,touch ran)")
    assert run("--no-shell", "conf", "--olddefconfig", "Kconfig").status == 2
    assert not (folder / "ran").exists()


def test_menuconfig_is_the_interface(tree, configurator):
    assert "needs a terminal" in configurator("menuconfig", cwd=tree('config A;bool "a"')).stderr


@pytest.mark.parametrize("closing", ["<&-", ">&-", "2>&-", "<&- >&- 2>&-"])
def test_closed_streams(tree, closing):
    folder = tree('config A;bool "a"')
    result = subprocess.run(
        f"{sys.executable} -m configurator fix A --apply {closing}", shell=True, capture_output=True
    )
    assert (result.returncode, b"Traceback" in result.stderr) == (0, False)
    assert (folder / ".config").read_text().endswith("#\nCONFIG_A=y\n")


def test_ctrl_c_during_the_imports(tmp_path):
    (tmp_path / "click.py").write_text("import os, signal\nos.kill(os.getpid(), signal.SIGINT)\n")
    paths = os.pathsep.join([str(tmp_path), str(Path(configurator.__file__).parents[1])])
    result = subprocess.run(
        [sys.executable, "-m", "configurator"], env=os.environ | {"PYTHONPATH": paths}, capture_output=True
    )
    assert (result.returncode, result.stderr) == (-2, b"")


def test_running_out_of_memory_is_no_answer(tree, monkeypatch):
    tree('config A;bool "a"')
    monkeypatch.setattr("configurator.cli.why.explain", lambda *_: bytearray(2**60))
    assert run("why", "A=y") == (2, "", "configurator: out of memory\n")


def test_a_huge_config_under_a_memory_cap(tree):
    tree('config A;bool "a"', dot_config="A=y\n" * 2**24)
    result = subprocess.run(
        f"ulimit -v 2000000; {sys.executable} -m configurator why A", shell=True, capture_output=True
    )
    assert result.returncode == 2 and b"more than 1,000,000 lines" in result.stderr


SELECTING = """config MODULES
    bool "modules"
    modules
    default y
config CORE
    tristate "core"
config HELPER
    tristate "helper"
config FEATURE
    tristate "feature"
    depends on CORE
    select HELPER
config DERIVED
    def_bool n
config NAME
    string "name"
"""


@pytest.fixture
def selecting(tmp_path, monkeypatch):
    (tmp_path / "Kconfig").write_text(SELECTING)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_fix_does_not_turn_off_what_was_asked_for_and_reached_m(selecting):
    (selecting / "frag").write_text("# CONFIG_HELPER is not set\nCONFIG_FEATURE=y\nCONFIG_CORE=m\n")
    result = run("merge", "frag", "--fix", "--save-as", "out")
    assert (result.status, saved("FEATURE")) == (1, {"FEATURE": "m"})
    assert "HELPER=n conflicts with" in result.words


def test_a_generated_base_asks_only_for_what_was_chosen_and_is_on(selecting):
    header = "#\n# Automatically generated file; DO NOT EDIT.\n# Main menu\n#\n"
    lines = "CONFIG_CORE=m\n# CONFIG_HELPER is not set\nCONFIG_DERIVED=y\n"
    (selecting / "base").write_text(header + lines)
    (selecting / "frag").write_text("CONFIG_FEATURE=y\nCONFIG_CORE=y\n")
    result = run("merge", "base", "frag", "--save-fragment", "-")
    assert result.status == 0 and "overrides" not in result.words
    assert [line for line in result.out.splitlines() if "CONFIG_" in line] == [
        "CONFIG_CORE=y",
        "CONFIG_FEATURE=y",
    ]


def test_an_indented_line_outside_a_patchs_hunks_is_a_request(selecting):
    patch = "--- a/x\n+++ b/x\n@@ -1 +1,2 @@\n CONFIG_FEATURE=y\n+CONFIG_CORE=y\n"
    (selecting / "mail").write_text(f'You need:\n\n    CONFIG_HELPER=m\n\n{patch}  CONFIG_NAME="a"\n')
    assert run("merge", "mail", "--save-as", "out").status == 0
    assert list(saved("HELPER", "CORE", "FEATURE", "NAME").values()) == ["m", "y", "n", "a"]


def test_check_takes_a_bare_name_as_on_but_not_for_a_string(selecting):
    (selecting / "list").write_text("CONFIG_MODULES\n")
    assert run("check", "list").status == 0
    result = run("check", "NAME")
    assert result.status == 1 and "a name with no value" in result.words


@pytest.mark.parametrize(
    "saving",
    [
        ["--save-as", "mine.cfg"],
        ["--save-as", "board_defconfig"],
        ["--save-as", "out", "--save-fragment", "./out"],
        ["--apply", "--save-fragment", ".config"],
    ],
)
def test_a_configuration_and_a_fragment_never_take_each_others_place(selecting, saving):
    kept = ["mine.cfg", "board_defconfig", ".config"]
    for name in kept:
        (selecting / name).write_text("CONFIG_CORE=m\n")
    assert run("fix", "HELPER", *saving).status == 2
    assert {(selecting / name).read_text() for name in kept} == {"CONFIG_CORE=m\n"}
    assert not (selecting / "out").exists()


def test_fragments_on_linux(case, linux):
    """One test for all, so that the tree is loaded once for each architecture."""
    folder = case("linux")

    def merge(*arguments):
        return run("merge", *arguments, "-C", linux("6.12"), "-O", folder, "PAHOLE=no-such-pahole")

    merge("arm64-header.config", "--save-as", "out")
    assert "CONFIG_ARM64=y\n" in (folder / "out").read_text()

    x86 = ("--arch", "x86")
    conflict = merge("conflict-name.cfg", "--fix", "--json", *x86)
    assert (conflict.status, [each["over"] for each in conflict.json["left_out"]]) == (1, ["64BIT"])
    toolchain = merge("toolchain.cfg", "--fix", *x86)
    assert toolchain.status == 1 and "another answer from pahole" in toolchain.words
    renamed = merge("renamed-off.cfg", "--json", *x86)
    assert renamed.status == 0 and "RETPOLINE" in [each["option"] for each in renamed.json["unknown_off"]]
    # Without these the string is hidden, and would be gone whatever the fragment said.
    needed = "KEYS CRYPTO ASYMMETRIC_KEY_TYPE ASYMMETRIC_PUBLIC_KEY_SUBTYPE X509_CERTIFICATE_PARSER"
    with (folder / "string-not-set.base").open("a") as base:
        base.writelines(f"CONFIG_{name}=y\n" for name in needed.split())
    reset = merge("string-not-set.cfg", "--config", "string-not-set.base", "--save-as", "-", *x86)
    assert reset.status == 0 and 'CONFIG_SYSTEM_TRUSTED_KEYS=""\n' in reset.out
