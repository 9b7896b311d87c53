"""Random makefiles that use all that the reader claims to understand."""

from tests.kbuild.toy import BOOLS, TRISTATES

STEMS = ("a", "b", "c", "d")
# A variable uses only those before it, so that none refers to itself.
HELPERS = ("p", "q", "r")


def random_folder(chance, name, depth=1):
    """The files of a folder and of those below it."""
    writer = _Writer(chance)
    lines = ["twice = $1 $(addprefix t,$(1))", *writer.block(8, depth=2)]
    files = {f"{name}/more.mk": "\n".join(writer.block(2, depth=1, may_include=False)) + "\n"}
    if depth:
        lines += [f"{writer.list_name('obj', 'obj', 'subdir')} += below/" for _ in range(2)]
        lines = [line.removesuffix("/") if line.startswith("subdir") else line for line in lines]
        files |= random_folder(chance, f"{name}/below", depth - 1)
    return files | {f"{name}/{chance.choice(('Kbuild', 'Makefile'))}": "\n".join(lines) + "\n"}


class _Writer:
    def __init__(self, chance):
        self.pick = lambda *choices: chance.choice(choices)

    def option(self):
        return f"CONFIG_{self.pick(*BOOLS, *TRISTATES, *TRISTATES, 'ELSEWHERE')}"

    def level(self):
        one, other = self.option(), self.option()
        return self.pick(
            *["y", f"$({one})", f"${{{one}}}"] * 2,
            "m",
            f"$(subst m,y,$({one}))",
            f"$({one}:m=y)",
            f"$(subst y,$({one}),$({other}))",
            f"$({one})$({other})",
            f"$(and $({one}),$({other}))",
            f"$(or $({one}),$({other}))",
            f"$(if $({one}),,y)",
            f"$(filter y,$({one}))",
        )

    def list_name(self, *starts):
        return f"{self.pick(*starts)}-{self.level()}"

    def objects(self, helpers, depth=2):
        plain = f"{self.pick(*STEMS)}.o"
        if not depth:
            return self.pick(plain, f"{plain} \\\n\t{self.pick(*STEMS)}.o", *(f"$({it})" for it in helpers))
        one, other = self.objects(helpers, depth - 1), self.objects(helpers, self.pick(0, depth - 1))
        return self.pick(
            *[plain, one, f"{one} {other}"] * 3,
            f"x$(BITS)_{plain}",
            f"x$(CONFIG_BOARD)$(CONFIG_LEVELS){plain}",
            f"g$(strip {one})h.o",
            f"$(addprefix x/,{one})",
            f"$(addsuffix _$({self.option()}).o,$(basename {one}))",
            f"$(patsubst %.o,%.p.o,{one})",
            f"$(notdir {one})",
            f"$(filter-out {one},{other})",
            f"$(filter a% {one},{other})",
            f"$(firstword $(sort {one}))",
            f"$(lastword {one}) $(word 2,{other})",
            f"n$(words {one}).o",
            f"$(foreach each,{one},f$(each))",
            f"$(if $(strip {one}),{other},e.o)",
            f"$(call twice,{one})",
        )

    def test(self):
        one, other, helper = self.option(), self.option(), self.pick(*HELPERS)
        return self.pick("if", "ifn") + self.pick(
            f"def {one}",
            f"def {self.pick('CONFIG_LEVELS', 'CONFIG_BOARD', helper)}",
            f"eq ($({one}), {self.pick('y', 'm', '')})",
            f"eq ($({one}),$({other}))",
            f'eq "$({one})_$({other})" "y_"',
            f"eq ($({one})$({other}),)",
            f"eq ($(CONFIG_LEVELS),{self.pick(0, 3, '')})",
            "eq (one,$(CONFIG_BOARD))",
            f"eq ($(strip $({helper})),{self.pick('', 'a.o', 'a.o b.o')})",
            f"eq ($(findstring a,$({helper})),)",
        )

    def block(self, length, depth, may_include=True):
        return [line for _ in range(length) for line in self.statement(depth, may_include)]

    def statement(self, depth, may_include):
        operator = self.pick("+=", "+=", "+=", ":=", "=", "?=")
        place = self.pick(*range(len(HELPERS)))
        helper = HELPERS[place]
        match self.pick("list", "list", "part", "helper", "helper", "other", *["if"] * depth):
            case "list":
                return [f"{self.list_name('obj', 'obj', 'lib')} {operator} {self.objects(HELPERS)} # why"]
            case "part":
                name = self.pick(self.list_name(*STEMS), f"{self.pick(*STEMS)}-objs")
                return [f"{name} {operator} {self.objects(HELPERS)}"]
            case "helper":
                return [f"{self.pick('', '', 'export ')}{helper} {operator} {self.objects(HELPERS[:place])}"]
            case "other":
                return self.pick(
                    ["include $(src)/more.mk"] * may_include,
                    [f"{helper} := $({helper}) {self.objects((), 0)}"],
                    [f"$(foreach each,a b,$(eval obj-$({self.option()}) += $(each)v.o))"],
                    [f"$(foreach each,a b,$(eval t := $(each)w.o)$(eval {self.list_name('obj')} += $t))"],
                    [f"override {self.pick(*STEMS)}-objs := {self.objects((), 0)}"],
                    [f"undefine {helper}"],
                    [f"define {helper}", self.objects(HELPERS[:place], 0), "endef"],
                    [f"$(obj)/{helper}.h:: $(src)/{helper}.txt", "\tobj-y += recipe.o", "done := 1"],
                )
        lines = [self.test(), *self.block(2, depth - 1, may_include)]
        for branch in self.pick([], ["else"], [f"else {self.test()}", "else"]):
            lines += [branch, *self.block(1, depth - 1, may_include)]
        return [*lines, "endif"]
