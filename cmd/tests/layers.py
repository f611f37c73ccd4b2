"""Usage: layers.py CHECKOUT

Prints each include that goes against the table of folders in CONTRIBUTING.md, and each circle of
includes. A source and its header count as one file. Folders in one row may use each other, but not
in a circle. Tests and fuzz targets may include anything.
"""
import re
import sys
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Graph = dict[str, set[str]]


def rows_of_folders(root: Path) -> dict[str, int]:
    """The row of each folder in the table. A bare name lies beside the row's first folder."""
    table = (root / 'CONTRIBUTING.md').read_text(encoding='utf-8').split('| place |')[1].split('\n\n')[0]
    rows = {}
    for row, line in enumerate(table.splitlines()[2:]):
        places = line.split('|')[1]
        first, *others = (Path(name) for name in re.findall('`([^`]+)`', places))
        for folder in first, *(name if len(name.parts) > 1 else first.parent / name for name in others):
            rows[str(folder)] = row
        if 'the other' in places:
            rows[str(first.parent)] = row
    return rows


def includes(root: Path) -> Graph:
    graph: Graph = {}
    for top in 'cmd', 'formats', 'lib':
        for path in sorted((root / top).rglob('*.[ch]')):
            if not re.search(r'(_test|_fuzz|testing|fuzzing)$', path.stem):
                names = re.findall(r'^#\s*include "(.+)"', path.read_text(encoding='utf-8'), re.MULTILINE)
                graph[str(path.relative_to(root))] = {
                    base + name for name in names for base in ('', 'lib/', 'lib/include/')
                    if (root / (base + name)).is_file()}
    return graph


def circles(edges: list[tuple[str, str]]) -> list[str]:
    graph: Graph = defaultdict(set)
    for user, used in edges:
        if user != used:
            graph[user].add(used)
    found: list[str] = []
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return found
        except CycleError as error:
            circle = error.args[1][::-1]
            found.append('a circle: ' + ' -> '.join(circle))
            graph[circle[0]].remove(circle[1])


def faults(root: Path) -> list[str]:
    rows, graph = rows_of_folders(root), includes(root)
    row_of = {path: next((rows[str(folder)] for folder in Path(path).parents if str(folder) in rows), -1)
              for path in graph}
    edges = [(user, used) for user in graph for used in sorted(graph[user])]
    return (sorted({f'{Path(path).parent} is not in the table' for path in graph if row_of[path] < 0})
            + [f'{user} includes {used}, which is above it' for user, used in edges
               if 0 <= row_of.get(used, -1) < row_of[user]]
            + circles([(user[:-2], used[:-2]) for user, used in edges])
            + circles([(str(Path(user).parent), str(Path(used).parent)) for user, used in edges
                       if row_of.get(used) == row_of[user]]))


if __name__ == '__main__':
    sys.exit('\n'.join(faults(Path(sys.argv[1]))) or 0)
