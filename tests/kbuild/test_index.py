"""Looking things up, what is unknown, the cache, and the command."""

import json

import pytest

from configurator.cli.main import run
from configurator.language.expressions import unparse
from tests.kbuild.toy import opened, toy_tree
from tests.support.trees import write

FILES = {
    "Kbuild": "obj-y += main.o\nobj-$(CONFIG_A) += fs/\n",
    "fs/Makefile": """\
        obj-$(CONFIG_S) += my-fs.o
        my-fs-y := super.o lib-sort.o made.o
        my-fs-$(CONFIG_B) += acl.o
        $(obj)/lib-%.o: $(srctree)/lib/%.c FORCE
        \tcompile
        """,
    **dict.fromkeys(("main.S", "fs/super.c", "fs/acl.c", "lib/sort.c"), ""),
}


@pytest.fixture
def tree(tmp_path):
    return toy_tree(tmp_path, FILES)


def described(ways):
    return {way.built_as: [f"{each.at} {unparse(each.expr)}" for each in way.requirements] for way in ways}


def files(capsys, tree, *arguments):
    status = run(["-C", str(tree), "--arch", "toy", "--dialect", "6.12", "files", *arguments])
    return status, *capsys.readouterr()


def test_lookups(tree):
    index, _ = opened(tree)
    built_in = ["Kbuild:2 A", "fs/Makefile:1 S = y"]
    module = ["Makefile:11 MODULES", "Kbuild:2 A", "fs/Makefile:1 S = m"]
    assert described(index.ways_to_module("my_fs")) == {"y": built_in, "m": module}
    assert described(index.ways_to_source("lib/sort.c")) == {"y": built_in, "m": module}
    with_acl = {"y": [*built_in, "fs/Makefile:3 B"], "m": [*module, "fs/Makefile:3 B"]}
    assert (
        described(index.ways_to_object("fs/acl.o")) == described(index.ways_to_source("fs/acl.c")) == with_acl
    )
    assert described(index.ways_to_source("main.S")) == {"y": []}
    assert index.ways_to_object("fs/my-fs.o") == index.ways_to_module("acl") == []


def test_the_command(tree, capsys):
    opened(tree, "A=y S=m")
    in_module = "".join(f"{path}\tfs/my-fs.ko\n" for path in ("fs/made.o", "fs/super.c", "lib/sort.c"))
    assert files(capsys, tree) == (0, f"{in_module}main.S\tbuilt in\n", "")
    assert files(capsys, tree, "--modules") == (0, "fs/my-fs.ko\n", "")
    answer = json.loads(files(capsys, tree, "--json")[1])
    assert (answer["modules"], answer["unknown"]) == (["fs/my-fs.ko"], [])
    assert [(each["object"], each["source"], each["as"]) for each in answer["objects"]] == [
        ("fs/lib-sort.o", "lib/sort.c", "m"),
        ("fs/made.o", None, "m"),
        ("fs/super.o", "fs/super.c", "m"),
        ("main.o", "main.S", "y"),
    ]


def test_an_object_that_rules_link_from_several_sources(tmp_path):
    rules = """\
        obj-y += all.o
        part-y := a.o
        part-$(CONFIG_A) += b.o
        $(obj)/all.o: $(addprefix $(obj)/,$(part-y))
        """
    tree = toy_tree(tmp_path, {"Kbuild": rules, "a.c": "", "b.c": ""})
    for config, sources in {"": ["a.c"], "A=y": ["a.c", "b.c"]}.items():
        index, configuration = opened(tree, config)
        assert [each.sources for each in index.compiled(configuration).objects] == [sources]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("ifeq ($(shell touch ran),y)\nobj-y += x.o\nendif", "Kbuild:3: this test needs a command's output"),
        ("ok != touch ran\nobj-$(ok) += x.o", "Kbuild:4: the name of this variable is not known, so x.o may"),
        ("obj-y += $(addsuffix .o,$(shell ls))", "Kbuild:3: a name in this list"),
        ("obj-y += $(filter-out $(shell ls),x.o)", "Kbuild:3: a name in this list"),
        ("include $(shell ls)", "Kbuild:3: the name of the included file is not known"),
        ("include gone.mk", "Kbuild:3: gone.mk is missing"),
        ("include Kbuild", "Kbuild:3: Kbuild includes itself"),
        ("obj-y += gone/", "Kbuild:3: gone has no makefile"),
        ("obj-y += ./", "Kbuild:3: . is entered from within itself"),
        ("$(eval $(shell ls))", "Kbuild:3: the text of this $(eval) is not known"),
        ("x = $(x) $(x)\n$(x)", "Kbuild:4: this line is too complex"),
        ("x := a\n" + "x := $(x) $(x)\n" * 40 + "$(x)", "Kbuild:44: this line is too complex"),
        ("nonsense", "Kbuild:3: make would refuse this line"),
        ("obj-y += $(addprefix a,x.o", "Kbuild:3: a name in this list"),
    ],
)
def test_what_is_unknown_is_reported_where_it_matters(tmp_path, capsys, monkeypatch, lines, message):
    monkeypatch.chdir(tmp_path)
    tree = toy_tree(tmp_path, {"Kbuild": f"obj-y += sure.o\nifdef CONFIG_A\n{lines}\nendif\n"})
    assert files(capsys, tree) == (0, "sure.o\tbuilt in\n", "")
    (tree / ".config").write_text("CONFIG_A=y\n")
    status, listed, warnings = files(capsys, tree)
    assert (status, listed) == (3, "sure.o\tbuilt in\n")
    assert message in warnings
    assert not (tree / "ran").exists()


def test_trees_that_cannot_be_read(tree, capsys):
    write(tree, {"Makefile": (tree / "Makefile").read_text().replace("build-dir", "build-dirs")})
    assert "Linux 6.1 or later" in files(capsys, tree)[2]
    (tree / "scripts/Makefile.build").unlink()
    status, _, message = files(capsys, tree)
    assert status == 2 and "has no Kbuild makefiles" in message


def test_the_cache_never_changes_an_answer(tmp_path):
    def load(config=""):
        read = []
        index, configuration = opened(tree, config, progress=read.append)
        return [each.path for each in index.compiled(configuration).objects], bool(read)

    makefile = "obj-y += x$(CONFIG_BOARD).o $(notdir $(wildcard d/*.o))\nifeq (a$(CONFIG_LEVELS),)\nendif\n"
    tree = toy_tree(tmp_path, {"Kbuild": "obj-y += d/\n", "d/Makefile": makefile})
    assert load() == (["d/x.o"], True)
    assert load("A=y LEVELS=9") == (["d/x.o"], False)
    assert load('BOARD="1"') == (["d/x1.o"], True)
    write(tree, {"d/y.o": ""})
    assert load('BOARD="1"') == (["d/x1.o", "d/y.o"], True)
    for name in ("z", "other"):
        write(tree, {"d/Kbuild": f"obj-y += {name}.o\n"})
        assert load('BOARD="1"') == ([f"d/{name}.o"], True)


def test_an_earlier_build_is_not_read(tree):
    write(tree, {"include/config/auto.conf": "CONFIG_A=y\n"})
    index, _ = opened(tree)
    assert described(index.ways_to_module("my-fs"))["y"][0] == "Kbuild:2 A"
