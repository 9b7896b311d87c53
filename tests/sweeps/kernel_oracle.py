"""What the real conf makes of a kernel tree, in the environment that the real make gives it.

Nothing here comes from configurator. Answers are kept in the test cache, so a sweep is cheap to repeat.
"""

import gzip
import hashlib
import json
import os
import subprocess
import tempfile
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from tests.support import debian, kernel


class Answer(NamedTuple):
    config: str
    minimal: str  # what savedefconfig makes of that .config


def architectures(version):
    return sorted(path.parent.name for path in debian.linux(version).glob("arch/*/Kconfig"))


def defconfigs(version, architecture):
    tree = debian.linux(version)
    return sorted(path.relative_to(tree) for path in tree.glob(f"arch/{architecture}/configs/**/*defconfig"))


@cache
def _cache_folder(version):
    """Another tree, conf or compiler gets another folder."""
    tree = debian.linux(version)
    parts = [os.fsencode(tree), (tree / "Makefile").read_bytes(), debian.conf(version).read_bytes()]
    for tool in ("gcc", "ld", "rustc", "bindgen", "pahole"):
        parts.append(subprocess.run(f"{tool} --version", shell=True, capture_output=True).stdout)
    return debian.CACHE / "answers" / f"{version}-{_digest(b'|'.join(parts))}"


def _digest(data):
    return hashlib.sha256(data).hexdigest()[:16]


class Oracle:
    """conf for one architecture of one kernel."""

    def __init__(self, version, architecture, scratch):
        self._version = version
        self._architecture = architecture
        self._output = Path(tempfile.mkdtemp(dir=scratch))

    def defconfig(self, path):
        return Answer(*self._remembered(str(path), lambda: self._both(f"--defconfig={path}")))

    def preset(self, name):
        return Answer(*self._remembered(name, lambda: self._both(f"--{name}config")))

    def randconfig(self, seed):
        return Answer(*self._remembered(f"random {seed}", lambda: self._both("--randconfig", seed=seed)))

    def olddefconfig(self, text):
        def ask():
            self._config.write_text(text)
            self._conf("--olddefconfig")
            return self._config.read_text()

        return self._remembered(text, ask)

    def olddefconfig_with_messages(self, text):
        def ask():
            self._config.write_text(text)
            messages = self._conf("--olddefconfig")
            return self._config.read_text(), messages

        return self._remembered(f"with messages: {text}", ask)

    def _remembered(self, question, ask):
        path = _cache_folder(self._version) / self._architecture / f"{_digest(question.encode())}.json.gz"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            unfinished = path.with_suffix(f".{os.getpid()}")
            unfinished.write_bytes(gzip.compress(json.dumps(ask()).encode(), compresslevel=3))
            unfinished.rename(path)
        return json.loads(gzip.decompress(path.read_bytes()))

    @property
    def _config(self):
        return self._output / ".config"

    def _both(self, mode, seed=0):
        self._config.unlink(missing_ok=True)
        self._conf(mode, KCONFIG_SEED=str(seed))
        self._conf("--savedefconfig=defconfig")
        return self._config.read_text(), (self._output / "defconfig").read_text()

    def _conf(self, mode, **variables):
        command = [debian.conf(self._version), "-s", mode, "Kconfig"]
        result = subprocess.run(
            command, cwd=self._output, env=self._environment | variables, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stderr
        return result.stderr

    @cached_property
    def _environment(self):
        variables = kernel.conf_environment(self._version, self._output, f"ARCH={self._architecture}")
        library, probes = self._output / "remember_probes.so", self._output / "probes"
        source = Path(__file__).with_name("remember_probes.c")
        subprocess.run(["gcc", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)
        probes.mkdir()
        return variables | {"LD_PRELOAD": str(library), "REMEMBERED_PROBES": str(probes)}
