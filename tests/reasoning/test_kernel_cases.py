"""Questions that people really asked, on Linux 6.12 for x86_64. conf confirms every fix."""

import shutil

import pytest

from configurator.errors import ConfiguratorError
from configurator.reasoning.explain.explanation import explain
from configurator.reasoning.explain.reasons import flattened
from configurator.reasoning.fix.fixes import find_fixes
from configurator.reasoning.goals import parse_goal
from configurator.render.fixes import answer_text
from configurator.render.styles import as_plain_text
from configurator.render.wording import word_reason
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.support import kernel
from tests.sweeps import fixes as sweep
from tests.sweeps.kernel_oracle import Oracle


@pytest.fixture(scope="module")
def workspaces(linux, kernel_config, tmp_path_factory):
    opened = {}

    def workspace(base):
        if base not in opened:
            config = tmp_path_factory.mktemp("base") / ".config"
            config.write_text(kernel_config(base))
            opened[base] = open_workspace(Settings(linux("6.12"), config=config))
        return opened[base]

    return workspace


@pytest.fixture(scope="module")
def ask(workspaces, tmp_path_factory):
    """The answer for a goal, once conf has confirmed each of its fixes."""
    oracle = Oracle("6.12", "x86_64", tmp_path_factory.mktemp("oracle"))

    def answer_for(base, typed, count=3):
        workspace = workspaces(base)
        goal = parse_goal(workspace.model, typed)
        answer = find_fixes(workspace.configuration, [goal], count)
        before = oracle.olddefconfig_with_messages(workspace.start.text)
        for fix in answer.fixes:
            assert sweep.fault_of(fix, goal, workspace.model, oracle, before) is None
            assert not fix.unmet and not fix.sweeping
        return answer

    return answer_for


def edits(fix):
    return " ".join(f"{name}={value}" for name, _, value in fix.edits)


@pytest.mark.parametrize(
    ("base", "goal", "expected"),
    [
        ("defconfig", "PREEMPT_RT=y", "EXPERT=y PREEMPT_RT=y"),
        ("defconfig", "DEBUG_INFO=y", "DEBUG_INFO_DWARF_TOOLCHAIN_DEFAULT=y"),
        ("defconfig", "ZONE_DEVICE=y", "MEMORY_HOTPLUG=y MEMORY_HOTREMOVE=y ZONE_DEVICE=y"),
        ("defconfig", "VGA_CONSOLE=n", "EXPERT=y VGA_CONSOLE=n"),
        ("defconfig", "DVB_CX24110=m", "MEDIA_SUPPORT=m MEDIA_SUPPORT_FILTER=n"),
        ("defconfig", "NR_CPUS=1024", "DEBUG_PER_CPU_MAPS=y CPUMASK_OFFSTACK=y NR_CPUS=1024"),
        ("debian", "MODULE_SIG=n", "SECURITY_LOCKDOWN_LSM=n MODULE_SIG=n"),
        ("debian", "RTW88_8822BE=y", "RFKILL=y CFG80211=y MAC80211=y RTW88=y RTW88_8822BE=y"),
        ("debian", "CFG80211=n", "RTL8192E=n CFG80211=n"),
    ],
)
def test_the_first_fix(ask, base, goal, expected):
    assert edits(ask(base, goal).fixes[0]) == expected


def test_losses_come_first(ask):
    fix = ask("defconfig", "PREEMPT_RT=y").fixes[0]
    assert "DRM_I915" in fix.losses
    assert [change.option for change in fix.effects[: len(fix.losses)]] == fix.losses
    assert 25 <= sum(change.new == "n" for change in fix.effects) <= 45


def test_a_helper_is_reached_through_one_driver(ask):
    assert edits(ask("defconfig", "WEXT_PRIV=y").fixes[0]) in ("IPW2100=m", "IPW2200=m")


def test_a_dependency_is_set_rather_than_selected_by_a_stranger(ask):
    made = edits(ask("defconfig", "VIDEO_ADV7604_CEC=y").fixes[0])
    assert "GPIOLIB=y" in made and "KEYBOARD" not in made


def test_a_string_that_the_user_must_choose(ask):
    assert ask("defconfig", "INITRAMFS_COMPRESSION_LZO=y").fixes[0].to_choose == ["INITRAMFS_SOURCE"]


def test_a_library_that_everything_selects(ask):
    (fix,) = ask("defconfig", "CRC32=n", count=1).fixes
    assert len(fix.edits) <= 25 and len(fix.losses) <= 171


def test_another_architectures_option(ask):
    impossibility = ask("defconfig", "ARM_GIC=y").impossibility
    assert impossibility.cause == "architecture"
    assert any(
        "nothing selects it on x86" in word_reason(reason) for reason in flattened(impossibility.reasons)
    )


def test_a_missing_tool(linux, kernel_config, tmp_path):
    (tmp_path / ".config").write_text(kernel_config("defconfig"))
    settings = Settings(linux("6.12"), output=tmp_path)
    if shutil.which("pahole"):
        settings.environment["PAHOLE"] = "no-such-pahole"
    workspace = open_workspace(settings)
    answer = find_fixes(workspace.configuration, [parse_goal(workspace.model, "DEBUG_INFO_BTF=y")])
    text = as_plain_text(answer_text(workspace.model, answer))
    assert answer.status == "impossible"
    assert all(said in text for said in ("pahole", "at least 116", "BPF_SYSCALL=y", "DEBUG_INFO_DWARF"))


def test_a_removed_option(ask):
    with pytest.raises(ConfiguratorError, match=r"Did you mean .*\bNF_NAT\b"):
        ask("defconfig", "NF_NAT_NEEDED=y")


def test_explanations_hold_only_what_matters(workspaces):
    configuration = workspaces("defconfig").configuration
    sentences = [
        word_reason(reason) for reason in flattened(explain(configuration, "NR_CPUS", "1024").reasons)
    ]
    assert "ends at 512" in sentences[0] and any(
        "CPUMASK_OFFSTACK can be set only" in each for each in sentences
    )
    selectors = list(flattened(explain(configuration, "CRC32").reasons))
    assert len(selectors) <= 12
    assert all(configuration.value(reason.option) != "n" for reason in selectors)


def test_from_question_to_a_file_that_make_leaves_alone(linux, tmp_path, configurator):
    kernel.make("6.12", tmp_path, "defconfig")
    where = ("-C", linux("6.12"), "-O", tmp_path)
    why = configurator("why", "PREEMPT_RT", *where).stdout
    assert "depends on EXPERT " in why and "kernel/Kconfig.preempt:" in why and "ARCH_SUPPORTS_RT" not in why
    assert configurator("fix", "PREEMPT_RT=y", "--apply", *where).returncode == 0
    saved = (tmp_path / ".config").read_bytes()
    kernel.make("6.12", tmp_path, "olddefconfig")
    assert b"\nCONFIG_PREEMPT_RT=y\n" in saved
    assert (tmp_path / ".config").read_bytes() == saved


@pytest.mark.parametrize(("version", "base"), [("6.12", "arm64"), ("6.1", "x86_64")])
def test_a_slice_of_the_sweep(linux, version, base):
    linux(version)
    results = sweep.sweep(version, base, count=12, seed=1)
    assert [result for result in results if result.fault] == []
    assert any(result.status == "fixable" for result in results)
