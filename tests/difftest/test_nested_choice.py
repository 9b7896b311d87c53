"""Linux 5.4's USB gadgets have a choice under a member of another."""

from tests.cli.conftest import run

NESTED = """config MODULES;def_bool y;option modules;choice;tristate "outer";optional;config A;tristate "a"
config B;tristate "b";if B;choice;prompt "inner";default D;config C;bool "c";config D;bool "d";endchoice;endif
config E;tristate "e";endchoice;"""


def test_a_choice_under_a_member_agrees_with_conf(tmp_path, conf):
    (tmp_path / "Kconfig").write_text(NESTED.replace(";", "\n"))
    answer = run(
        "difftest", "--conf", conf("4.11"), "-j", 1, "--samples", 10, tmp_path / "Kconfig", "--json"
    ).json
    assert (answer["compared"], answer["disagreements"]) == (1, [])
