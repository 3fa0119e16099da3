"""What the tests share."""

import shlex
import subprocess
import sys
import time
from pathlib import Path

import meiko

REPOSITORY = Path(__file__).parents[2]
EXAMPLES = REPOSITORY / "examples" / "solvers"
STRATEGIES = ["lazy-dfs", "eager-dfs", "lazy-befs", "eager-befs"]
SCHEMES = ["ring", "master-slave", "stealing", "shared-pool"]


def python(*words):
    """The command line of a solver in Python."""
    return shlex.join([sys.executable, *map(str, words)])


def command(*words, **options):
    return subprocess.run([sys.executable, "-m", "meiko", *map(str, words)], capture_output=True, text=True, **options)


def processes_with(word):
    """Those that have `word` in their command line or their environment."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if word.encode() in (process / "cmdline").read_bytes() + (process / "environ").read_bytes():
                found.append(process.name)
        except OSError:
            continue
    return found


def wait_until(holds):
    deadline = time.monotonic() + 30
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Tree(meiko.Problem):
    """A whole binary tree of the nodes 1 to 63. The best leaf is 46, and is worth 0.5."""

    def root(self):
        return 1

    def bound(self, node):
        return 0 if node < 32 else node * 37 % 23 + 0.5

    def solution(self, node):
        return None if node < 32 else (node * 37 % 23 + 0.5, node)

    def branch(self, node):
        return [2 * node, 2 * node + 1]
