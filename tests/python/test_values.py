"""Seeded problems of both senses, with fractions, against brute force."""

import dataclasses
import itertools
import math
import random
from fractions import Fraction

import numpy
import pytest

import meiko
from support import SCHEMES, STRATEGIES, Tree


class Subsets(meiko.Problem):
    """Items with values of both signs, some pairs of which clash. Every node without a clash is a solution."""

    def __init__(self, seed):
        draws = random.Random(seed)
        self.sense = ["minimise", "maximise"][seed % 2]
        self.pick = [min, max][seed % 2]
        size = 10 ** (seed % 5 - 1)
        self.offset = draws.uniform(-5, 5) * size
        self.values = [draws.uniform(-1, 1) * size for _ in range(11)]
        self.clashes = [draws.sample(range(11), 2) for _ in range(14)]

    def is_feasible(self, taken):
        return not any(max(pair) < len(taken) and taken[pair[0]] and taken[pair[1]] for pair in self.clashes)

    def worth(self, taken):
        return self.offset + sum(value for value, is_taken in zip(self.values, taken, strict=False) if is_taken)

    def optimum(self):
        return self.pick(map(self.worth, filter(self.is_feasible, itertools.product([0, 1], repeat=11))))

    def root(self):
        return ()

    def bound(self, taken):
        if not self.is_feasible(taken):
            return self.infeasible
        return self.worth(taken) + sum(self.pick(0, value) for value in self.values[len(taken) :])

    def solution(self, taken):
        return self.worth(taken), taken

    def branch(self, taken):
        return [(*taken, 0), (*taken, 1)]


@pytest.mark.parametrize("seed", range(10))
def test_every_run_is_within_the_tolerance_or_its_gap(seed):
    problem = Subsets(seed)
    optimum = problem.optimum()
    runs = meiko.sweep(problem, processors=[1, 5], strategy=STRATEGIES, scheme=SCHEMES, gap=["0", "10%"])
    exact = runs[runs.gap == "0"]
    assert set(exact.status) == {"optimal"} and list(exact.best_value) == pytest.approx([optimum] * 32, abs=1e-6)
    sign, bounds = (1, runs.lower_bound) if problem.sense == "minimise" else (-1, runs.upper_bound)
    for best, bound in zip(runs.best_value, bounds, strict=True):
        assert sign * bound - 1e-6 <= sign * optimum <= sign * best + 1e-6
        assert abs(best - bound) <= 0.1 * abs(best) + 1e-9


@pytest.mark.parametrize("seed", [0, 1])
def test_a_finer_tolerance_gives_more_digits(seed):
    problem = Subsets(seed)
    problem.tolerance = 1e-12
    outcome = meiko.run(problem)
    assert outcome.tolerance == 1e-12 and outcome.sense == problem.sense
    assert outcome.best_value == pytest.approx(problem.optimum(), abs=1e-12)
    assert problem.worth(outcome.solution) == pytest.approx(problem.optimum(), abs=1e-12)


class Cutting(Subsets):
    """What it counts and offers depends on the incumbent."""

    work = {"step": "1ms"}
    calls = 0

    def solution(self, taken):
        self.calls += 1
        if self.reads_all:
            self.count("step", int(min(abs(self.incumbent - self.offset), 9) * 5))
        if not self.improves(self.worth(taken)):
            return None
        self.count("step", 7)
        return super().solution(taken)


@pytest.mark.parametrize("seed", [6, 11])
def test_remembering_changes_no_run_whatever_is_read_of_the_incumbent(seed):
    calls = {}
    for reads_all in [False, True]:
        problem = Cutting(seed)
        problem.reads_all = reads_all
        axes = {"processors": [1, 2, 7], "strategy": STRATEGIES, "jobs": 1}
        remembered = meiko.sweep(problem, **axes)
        calls[reads_all] = problem.calls
        assert list(remembered.fingerprint) == list(meiko.sweep(problem, remember=False, **axes).fingerprint)
    assert calls[False] < calls[True]


@pytest.mark.parametrize("kind", [numpy.float32, numpy.int64, Fraction, lambda value: 10**17 + int(value)])
def test_any_kind_of_number_will_do(kind):
    class Typed(Tree):
        tolerance = 1

        def bound(self, node):
            return -math.inf if node < 32 else kind(node % 7 + 2)

        def solution(self, node):
            return None if node < 32 else (kind(node % 7 + 2), node)

    assert meiko.run(Typed(), processors=2).best_value == kind(2)


def test_a_problem_without_a_solution_says_so():
    class Hopeless(Tree):
        def bound(self, node):
            return 0 if node < 4 else math.inf

    outcome = meiko.run(Hopeless())
    assert (outcome.status, outcome.best_value, outcome.nodes_bounded) == ("no-better-solution", None, 7)


@dataclasses.dataclass
class Plan:
    steps: list


CARGO = [
    None,
    (1, [2, (3.5, "é\n")], {4: {5}, (6,): frozenset("ab")}),
    [math.inf, -0.0, True, b"\xff"],
    1 << 100,
    {"list": [1]},
    Plan([1, 2]),
    list(range(50_000)),
]


@pytest.mark.parametrize("cargo", CARGO, ids=range(len(CARGO)))
def test_a_node_comes_back_as_it_was_and_as_bounding_left_it(cargo):
    class Carrying(meiko.Problem):
        def root(self):
            return [0, cargo]

        def bound(self, node):
            assert node[1] == cargo and type(node[1]) is type(cargo)
            node.append("bounded")
            return 0

        def solution(self, node):
            return (0, node[0]) if node[0] == 1 else None

        def branch(self, node):
            assert node[1:] == [cargo, "bounded"]
            yield [node[0] + 1, node[1]]

    assert meiko.run(Carrying(), strategy="eager-befs", processors=2).solution == 1


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ((1, {3, 20}), [1, [3, 20]]),
        (numpy.arange(2), [0, 1]),
        (1 << 100, 1 << 100),
        (Plan([1]), Plan([1])),
        ({1: 2}, {1: 2}),
    ],
)
def test_a_solution_is_plain_data_or_else_itself(given, shown):
    class Solved(Tree):
        def solution(self, node):
            return 0, given

    assert meiko.run(Solved(), processors=1).solution == shown
