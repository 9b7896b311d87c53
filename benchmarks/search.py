"""How often search has the option meant among its first three results.

python -m benchmarks.search [tuning] ["held out"]

The queries are in search_queries.txt. Tune the ranking on the first half only.
"""

import lzma
import sys
import tempfile
from pathlib import Path

from configurator.session.search import SearchIndex
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.support import debian

TOP = 3


def halves():
    """For each half of the file, the names that each query may mean."""
    found = {}
    for line in Path(__file__).with_name("search_queries.txt").read_text().splitlines():
        if line.startswith("["):
            half = found[line.strip("[]")] = {}
        elif line and not line.startswith("#"):
            query, names = line.split(":")
            half[query] = names.split()
    return found


def misses(index, configuration, queries):
    """The queries whose option is not among the first results, each with those results."""
    firsts = {query: index.find(query, configuration).places[:TOP] for query in queries}
    return {query: places for query, places in firsts.items() if set(places).isdisjoint(queries[query])}


def main():
    if not (debian.linux("6.12") and debian.debian_config("6.12")):
        sys.exit(f"Linux 6.12 is not here: {debian.HOW_TO_SUPPLY}")
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, ".config")
        config.write_bytes(lzma.decompress(debian.debian_config("6.12").read_bytes()))
        configuration = open_workspace(Settings(path=debian.linux("6.12"), config=config)).configuration
    index = SearchIndex(configuration.model)
    index.build(configuration)
    for half, queries in halves().items():
        if half in sys.argv[1:] or not sys.argv[1:]:
            missed = misses(index, configuration, queries)
            print(f"{half}: {len(queries) - len(missed)} of {len(queries)} in the first {TOP}")
            for query, places in missed.items():
                print(f"  {query}: meant {queries[query][0]}, got {', '.join(map(str, places))}")


if __name__ == "__main__":
    main()
