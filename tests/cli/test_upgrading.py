"""upgrade, diff, check and --save-fragment."""

import gzip
import lzma
import os
import subprocess
from random import Random

import pytest

import configurator
from configurator.reasoning.compare.diff import edits_between
from tests.cli.conftest import run
from tests.conftest import needed
from tests.support import debian, kernel, trees
from tests.support.brute_force import all_edits, small_configurations

HEADER = "#\n# Automatically generated file; DO NOT EDIT.\n# Main menu\n#\n"
MODULES = "config MODULES;def_bool y;modules;"


def options(changes):
    return [change["option"] for change in changes]


def test_the_old_file_is_the_base_and_no_helper_is_kept_on(case):
    folder = case("upgrade")
    assert run("upgrade", "old.config", "--config", "current.config", "--fix", "--apply").status == 0
    written = (folder / "current.config").read_text()
    assert "CONFIG_DRIVER=y" in written and "EXTRA=y" not in written and "TORTURE=y" not in written


def test_losses_are_grouped_under_a_new_option_and_restored(tree):
    kconfig = MODULES + (
        'config LEGACY;bool "legacy";config TABLES;tristate "Tables";depends on LEGACY;'
        'config NAT;tristate "nat";depends on TABLES;config ALONE;bool "alone";depends on BROKEN;'
        'config WAS_MODULE;bool "now a bool";config OFF;bool "off";config FRESH;bool "fresh";'
        "default y;select OFF"
    )
    old = "CONFIG_TABLES=m\nCONFIG_NAT=m\nCONFIG_ALONE=y\n"
    old += "CONFIG_WAS_MODULE=m\n# CONFIG_OFF is not set\nCONFIG_GONE=y\n"
    folder = tree(kconfig, old=HEADER + old)
    answer = run("upgrade", "old", "--json").json
    assert answer["causes"][0]["option"] == "LEGACY" and answer["causes"][0]["lost"] == ["TABLES", "NAT"]
    assert set(options(answer["lost"])) == {"TABLES", "NAT", "ALONE", "WAS_MODULE"}
    assert (options(answer["removed"]), options(answer["forced"])) == (["GONE"], ["OFF"])
    result = run("upgrade", "old", "--fix", "--apply")
    assert result.status == 1 and "2 options: LEGACY is new, and off" in result.words
    written = (folder / ".config").read_text()
    assert all(f"CONFIG_{line}\n" in written for line in ("NAT=m", "WAS_MODULE=y", "FRESH=y"))


def test_a_restoration_enables_nothing_only_for_what_it_selects(tree):
    tree(
        'config HAVE;bool;config TEST;bool "t";select HAVE;config A;bool "a";depends on HAVE',
        old=HEADER + "CONFIG_HAVE=y\nCONFIG_A=y\n",
    )
    answer = run("upgrade", "old", "--fix", "--json").json
    assert (answer["fixes"], options(answer["left_out"])) == ([], ["A"])


def test_renames_are_sure_only_by_a_transitional_option_or_the_old_tree(tree, tmp_path):
    new = (
        'config SAFE_RETPOLINE;bool "Avoid speculative branches";default y;config RADIO_TRUST_PORT;'
        'bool "radio";'
        'config OLD;bool;transitional;config HEIR;bool "heir";default OLD;config SLAB_BUCKETS;bool "buckets"'
    )
    lines = "# CONFIG_RETPOLINE is not set\nCONFIG_RANDOM_TRUST_CPU=y\nCONFIG_OLD=y\nCONFIG_SLAB=y\n"
    folder = tree(new, old=HEADER + lines)
    trees.write(
        folder / "before",
        {"Kconfig": 'config RETPOLINE\n\tbool "Avoid speculative branches"\nconfig SLAB\n\tbool\n'},
    )

    def renamed(*more):
        answer = run("upgrade", "old", "--fix", "--json", "--save-as", "out", *more).json
        return {each["option"]: (each["now"], each["sure"]) for each in answer["renamed"]}, options(
            answer["removed"]
        )

    assert renamed() == (
        {"OLD": ("HEIR", True), "RETPOLINE": ("SAFE_RETPOLINE", False)},
        ["RANDOM_TRUST_CPU", "SLAB"],
    )
    assert "CONFIG_SAFE_RETPOLINE=y" in (folder / "out").read_text()
    assert renamed("--from", "before") == (
        {"OLD": ("HEIR", True), "RETPOLINE": ("SAFE_RETPOLINE", True)},
        ["RANDOM_TRUST_CPU"],
    )
    assert "# CONFIG_SAFE_RETPOLINE is not set\n" in (folder / "out").read_text()


def test_debians_6_1_on_6_12(linux, tmp_path):
    text = lzma.decompress(
        needed(debian.debian_config("6.1"), "Debian's configuration").read_bytes()
    ).decode()
    text = text.replace("CONFIG_MITIGATION_RETPOLINE=y", "").replace(
        "CONFIG_RETPOLINE=y", "# CONFIG_RETPOLINE is not set"
    )
    (tmp_path / ".config").write_text(text + 'CONFIG_SYSTEM_TRUSTED_KEYS="debian/canonical-certs.pem"\n')
    upgrade = ("upgrade", tmp_path / ".config", "-C", linux("6.12"), "--save-as")
    plain = run(*upgrade, tmp_path / "plain")
    assert len(plain.out.splitlines()) < 45 and "GCC_VERSION" not in plain.out
    assert "names debian/canonical-certs.pem, which is missing" in plain.words
    run(*upgrade, tmp_path / "fixed", "--fix", "--from", linux("6.1"))
    assert "# CONFIG_MITIGATION_RETPOLINE is not set\n" in (tmp_path / "fixed").read_text()
    kernel.make("6.12", tmp_path, "ARCH=x86", "olddefconfig")
    assert (tmp_path / "plain").read_text() == (tmp_path / ".config").read_text()


def test_diff_puts_each_consequence_under_its_edit_and_the_rest_apart(tree):
    tree(
        'config NET;bool "Net";config WIFI;bool "w";depends on NET;default y;config B;bool "b";'
        "select H;config H;bool",
        a="CONFIG_NET=y\nCONFIG_WIFI=y\nCONFIG_GONE=y\n",
        b="# CONFIG_NET is not set\nCONFIG_B=y\nCONFIG_H=y\n",
    )
    result = run("diff", "a", "b", "--json")
    assert (result.status, options(result.json["edits"]), options(result.json["unexplained"])) == (
        1,
        ["NET", "B"],
        ["GONE"],
    )
    assert result.json["followed_from"] == {"WIFI": "NET", "H": "B"}
    assert "Net (NET): y -> n Turns off 1: WIFI" in run("diff", "a", "b").words
    assert run("diff", "a", "a").status == 0
    config = configurator.load(config="b")
    config.apply(config.diff("a"))
    assert (config["WIFI"], config["H"]) == ("y", "n")


@pytest.mark.parametrize("dialect", ["6.1", "6.12"])
def test_the_edits_of_a_diff_give_the_second_and_none_is_spare(dialect):
    def values(configuration):
        return [configuration.value(each.name) for each in configuration.model.stored_options()]

    tried = 0
    for text, base in small_configurations(dialect, int(os.environ.get("MODELS", 80))):
        made = list(all_edits(base))
        for by_hand, (wanted, *_) in Random(0).sample(made, min(len(made), 10)):
            edits = list(edits_between(base, wanted))
            context = f"{edits} for {by_hand} from {dict(base.user)} in\n{text}"
            assert values(base.with_edits(edits)) == values(wanted), context
            assert all(
                values(base.with_edits(edits[:n] + edits[n + 1 :])) != values(wanted)
                for n in range(len(edits))
            ), context
            tried += bool(edits)
    assert tried > 200


def test_check_takes_y_for_m_gives_causes_and_a_fix_and_writes_nothing(tree):
    folder = tree(
        MODULES
        + 'config NET;bool "n";config VETH;tristate "v";depends on NET;'
        + 'config FS;tristate "f";config B;bool "b";default y',
        dot_config="CONFIG_FS=y\n",
        needs="CONFIG_FS=m\nCONFIG_B=m\nCONFIG_VETH=m\n# CONFIG_ANCIENT is not set\n",
    )
    before = sorted(os.listdir(folder))
    result = run("check", "needs", "MISSING", "--json")
    assert (result.status, result.json["status"], options(result.json["missed"])) == (
        1,
        "unmet",
        ["VETH", "MISSING"],
    )
    assert options(result.json["fix"]["fixes"][0]["edits"]) == ["NET", "VETH"]
    assert "VETH depends on NET" in run("check", "needs").words
    assert run("check", "FS", "B", "NET=n").status == 0 and sorted(os.listdir(folder)) == before
    assert configurator.load().check("needs") == ("VETH",)


def test_check_with_no_tree_reads_the_running_systems_configuration(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config.gz").write_bytes(gzip.compress(b"CONFIG_A=y\nCONFIG_B=m\nCONFIG_N=0x10\n"))
    monkeypatch.setattr(
        "configurator.workspace.families.linux.Linux.running_configs", lambda: [tmp_path / "config.gz"]
    )
    assert run("check", "A=m", "B", "C=n", "N=16").status == 0
    result = run("check", "B=y", "C")
    assert (
        result.status == 1 and "B is m, and must be y" in result.out and "need the source tree" in result.out
    )


@pytest.mark.parametrize("command", ["fix WIFI=m COUNT=9 DEBUG=n", "merge frag --fix", "upgrade base --fix"])
def test_merge_config_makes_the_predicted_configuration_of_a_saved_fragment(case, linux, conf, command):
    folder = case("pasted")
    (folder / "base").write_text(HEADER + 'CONFIG_WIFI=m\nCONFIG_NAME="old"\n')
    (folder / "frag").write_text("CONFIG_WIFI=y\n# CONFIG_NAME is not set\n")
    assert (
        run(*command.split(), "--config", "base", "--save-as", "predicted", "--save-fragment", "kept").status
        == 0
    )
    lines = (folder / "kept").read_text().splitlines()
    assert "# Needed for WIFI" in lines and all("CONFIG_" not in note for note in lines[::2])
    script = linux("6.12") / "scripts/kconfig/merge_config.sh"
    for step in (["sh", script, "-m", "base", "kept"], [conf("6.12"), "--olddefconfig", "Kconfig"]):
        subprocess.run(step, check=True, capture_output=True)
    assert (folder / ".config").read_text() == (folder / "predicted").read_text()


def test_many_misses_of_a_merge_are_grouped(tree):
    names = [f"D{number}" for number in range(40)]
    tree(
        'config BUS;bool "b";' + ";".join(f'config {name};bool "x";depends on BUS' for name in names),
        frag="".join(f"CONFIG_{name}=y\n" for name in names),
    )
    result = run("merge", "frag")
    assert len(result.out.splitlines()) < 10 and "40 options: The cause is BUS" in result.words


def test_the_new_front_of_a_split_driver_is_the_cause_and_the_fix(tree):
    tree(
        'config CORE;bool;config OTHER;bool "other";select CORE;config OVER_I2C;bool "i2c";select CORE;'
        'config CLOCK;bool "clock";depends on CORE',
        old=HEADER + "# CONFIG_OTHER is not set\nCONFIG_CLOCK=y\n",
    )
    answer = run("upgrade", "old", "--fix", "--json").json
    assert [each["option"] for each in answer["causes"]] == ["OVER_I2C"]
    assert [each["option"] for each in answer["fixes"][0]["edits"]] == ["OVER_I2C"]
