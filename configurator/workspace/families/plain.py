"""A Kconfig file that belongs to no known project. It gets the user's environment as it is."""

from configurator.workspace.tree import Tree


class PlainKconfig(Tree):
    compiler_option = "CC_VERSION_TEXT"  # many projects copy this from Linux
