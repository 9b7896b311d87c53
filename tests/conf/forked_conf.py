"""A pytest plugin for the kernel's own tests: where they start conf, the new process runs the stand-in.

They start it some 300 times. Forking with everything imported spares as many starts of Python.
"""

import os
import subprocess
import sys

from configurator.cli import main
from configurator.conf import modes  # noqa: F401
from configurator.language.parser import lark

_Popen = subprocess.Popen


def _become_the_standin(arguments, environment):
    os.closerange(3, 1024)
    os.environ.clear()
    os.environ.update(environment)
    subprocess.Popen = _Popen
    with open(0) as sys.stdin, open(1, "w") as sys.stdout, open(2, "w") as sys.stderr:
        status = main.run(["conf", *arguments])
        sys.stdout.flush()
        if os.fork() == 0:
            # The tests type Enter until conf has ended, and would hit a broken pipe with a slower program.
            os.closerange(1, 3)
            while os.read(0, 65536):
                pass
        os._exit(status)


def _start(command, **options):
    assert command[0].endswith("scripts/kconfig/conf")
    return _Popen(command, preexec_fn=lambda: _become_the_standin(command[1:], options["env"]), **options)


def pytest_collection_finish():
    lark()
    subprocess.Popen = _start
