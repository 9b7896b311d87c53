import gzip
import os
import resource
import subprocess
import sys

import pytest

from configurator.workspace.saving import SaveError, save_text
from tests.support.trees import SMALL, write


@pytest.fixture
def config(tmp_path):
    path = tmp_path / ".config"
    path.write_text("old\n")
    return path


def test_the_old_file_is_kept_and_so_is_the_mode(config):
    config.chmod(0o640)
    assert save_text(config, "new\n")
    assert (config.read_text(), config.stat().st_mode & 0o777) == ("new\n", 0o640)
    assert config.with_name(".config.old").read_text() == "old\n"
    assert sorted(os.listdir(config.parent)) == [".config", ".config.old"]


def test_a_symlink_stays_one(config, tmp_path):
    link = tmp_path / "link"
    link.symlink_to(config)
    save_text(link, "new\n")
    assert link.is_symlink()
    assert config.read_text() == "new\n"


def test_the_same_text_is_not_written_again(config):
    before = config.stat()
    assert not save_text(config, "old\n")
    assert (config.stat().st_mtime_ns, config.stat().st_ino) == (before.st_mtime_ns, before.st_ino)
    assert os.listdir(config.parent) == [".config"]


def test_a_read_only_file_is_refused(config):
    config.chmod(0o444)
    with pytest.raises(SaveError, match="read-only"):
        save_text(config, "new\n")
    assert config.read_text() == "old\n"


def in_a_process(config, prelude, **options):
    script = f"""
import os, sys
from pathlib import Path
from configurator.workspace.saving import SaveError, save_text
{prelude}
try:
    save_text(Path({config.name!r}), "new\\n" * 1000)
except SaveError as error:
    sys.exit(str(error))
"""
    return subprocess.run(
        [sys.executable, "-B", "-c", script], cwd=config.parent, capture_output=True, text=True, **options
    )


def test_a_kill_at_any_line_leaves_a_whole_file(config):
    prelude = """
left = {}
def trace(frame, event, argument):
    global left
    if frame.f_code.co_filename.endswith("saving.py"):
        left -= 1
        if left == 0:
            os.kill(os.getpid(), 9)
        return trace
sys.settrace(trace)
"""
    seen = set()
    for line in range(1, 200):
        config.write_text("old\n")
        finished = in_a_process(config, prelude.format(line)).returncode == 0
        seen.add((finished, config.read_text()))
        if finished:
            break
    assert seen == {(False, "old\n"), (False, "new\n" * 1000), (True, "new\n" * 1000)}


def test_a_full_disk(config):
    result = in_a_process(
        config, "", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
    )
    assert "cannot save .config: File too large" in result.stderr
    assert (os.listdir(config.parent), config.read_text()) == ([".config"], "old\n")


def test_a_read_only_folder(config):
    config.chmod(0o666)
    config.parent.chmod(0o555)
    result = in_a_process(config, "if os.getuid() == 0: os.setuid(65534)")
    config.parent.chmod(0o755)
    assert "cannot save .config" in result.stderr
    assert config.read_text() == "old\n"


@pytest.mark.parametrize("name", ["config.gz", "packed"])
def test_a_compressed_source_is_never_overwritten(tmp_path, configurator, name):
    write(tmp_path, {"Kconfig": SMALL})
    packed = gzip.compress(b"CONFIG_EXPERT=y\n")
    (tmp_path / name).write_bytes(packed)
    refused = configurator("fix", "FAST=y", "--config", name, "--apply", cwd=tmp_path)
    assert refused.returncode == 2
    assert "compressed" in refused.stderr and "--save-as" in refused.stderr
    assert configurator("fix", "FAST=y", "--config", name, "--save-as", "new", cwd=tmp_path).returncode == 0
    assert "CONFIG_FAST=y" in (tmp_path / "new").read_text()
    assert (tmp_path / name).read_bytes() == packed


def test_a_file_of_another_kind_is_never_overwritten(tmp_path, configurator):
    before = (write(tmp_path, {"Kconfig": SMALL}) / "Kconfig").read_text()
    result = configurator("fix", "FAST=y", "--save-as", "Kconfig", cwd=tmp_path)
    assert result.returncode == 2
    assert "is a Kconfig file" in result.stderr
    assert (tmp_path / "Kconfig").read_text() == before
