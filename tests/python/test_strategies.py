"""The statistics and the instances of reports/strategies."""

import json
import math

import pytest

import instances
from protocol import CASES
from ratios import Cell, Comparison, Results, estimate
from runs import Run, read, write
from support import command


def run(seconds, end="done", seed=1, strategy="lazy-dfs"):
    return Run("qap", "", 16, "+2%", strategy, seed, end, seconds, 10, 100, "578", "00000000000012e4")


def against(*rivals, base_end="done"):
    """Each rival's run beside one of 1 s, of which the first may be unfinished."""
    base = [run(1, base_end)] + [run(1) for _ in rivals[1:]]
    return Comparison(base, list(rivals))


def test_an_interval_worked_by_hand():
    # In powers of 2 these are 1, 2 and 3: a mean of 2, and a deviation of 1. Tables give t = 4.303 for 2 degrees.
    reach = 4.303 / math.sqrt(3)
    assert estimate([2, 4, 8]) == pytest.approx((4, 2 ** (2 - reach), 2 ** (2 + reach)), rel=1e-3)


def test_a_wider_interval_of_twelve():
    # Six each of 1 and -1 have a variance of 12/11. Tables give t = 3.106 for 99% and 11 degrees.
    high = 2 ** (3.106 / math.sqrt(11))
    assert estimate([2, 0.5] * 6, confidence=0.99) == pytest.approx((1, 1 / high, high), rel=1e-3)


@pytest.mark.parametrize(
    ("times", "verdict"),
    [
        ([2.0, 2.1, 2.2], "wins"),
        ([0.50, 0.51, 0.52], "loses"),
        ([1.010, 1.011, 1.012], "level"),
        ([1.060, 1.061, 1.062], "wins"),
        ([2, 4, 8], "undecided"),
    ],
)
def test_verdicts(times, verdict):
    assert against(*map(run, times)).verdict() == verdict


def test_a_run_that_stopped_early_wins_nothing():
    comparison = against(run(0.50, "memory"), run(0.51), run(0.52))
    assert comparison.time().mean == pytest.approx(0.51, rel=1e-3)
    assert comparison.relation == "≥"
    assert comparison.verdict() == "undecided"
    assert comparison.score() == (1, 2)
    assert against(run(1, "memory"), run(1), run(1)).verdict() == "undecided"


def test_a_run_that_stopped_late_still_loses():
    assert against(run(2.0, "limit"), run(2.1), run(2.2)).verdict() == "wins"
    comparison = against(run(0.50), run(0.51), run(0.52), base_end="limit")
    assert comparison.relation == "≤"
    assert comparison.verdict() == "loses"


def test_unfinished_runs_on_both_sides_decide_nothing():
    comparison = against(run(2.0, "memory"), run(2.1), run(2.2), base_end="limit")
    assert comparison.relation == "?"
    assert comparison.verdict() == "undecided"
    assert comparison.score() == (2, 0)


def test_runs_are_paired_by_instance():
    base = [run(1, seed=1), run(100, seed=2)]
    rival = [run(200, seed=2, strategy="eager-dfs"), run(2, seed=1, strategy="eager-dfs")]
    comparison = Results(base + rival).compare(Cell("qap", 16, "+2%"), "eager-dfs")
    assert comparison.time() == pytest.approx((2, 2, 2))


def test_the_csv_keeps_a_run_exactly(tmp_path):
    runs = [run(1.167961185), run(3e-9, "memory")]
    write(runs, tmp_path / "runs.csv")
    assert read(tmp_path / "runs.csv") == runs


def test_taillards_seed_gives_his_first_flow_shop(tmp_path):
    file = tmp_path / "made.txt"
    file.write_text(instances.flow_shop(instances.Draws(873654221), 20, 5))
    made = json.loads(command("run", file, "-p", 1, "--json").stdout)
    published = json.loads(command("run", "ta001", "-p", 1, "--json").stdout)
    assert made["best_value"] == 1278
    assert made["fingerprint"] == published["fingerprint"]


def test_taillards_seed_gives_the_times_of_his_first_job_shop():
    _, *jobs = rows_of(instances.job_shop(instances.Draws(840612802), 15, 15))
    assert jobs[0][1::2] == [94, 66, 10, 53, 26, 15, 65, 82, 10, 27, 93, 92, 96, 70, 83]
    assert all(sorted(job[::2]) == list(range(15)) for job in jobs)


def rows_of(text):
    return [list(map(int, line.split())) for line in text.splitlines()]


def test_a_qap_is_a_grid_with_symmetric_flows():
    size, *rows = rows_of(instances.qap(instances.Draws.named("any"), 2, 3))
    flows = rows[6:]
    assert size == [6]
    assert rows[0] == [0, 1, 2, 1, 2, 3]
    assert flows == [list(column) for column in zip(*flows, strict=True)]


def test_a_knapsack_has_the_best_ratio_first():
    [capacity], *items = rows_of(instances.knapsack(instances.Draws.named("any"), 40))
    ratios = [profit / weight for profit, weight in items]
    assert ratios == sorted(ratios, reverse=True)
    assert capacity == sum(weight for _, weight in items) // 2


def test_the_tests_are_turned_off_on_the_same_instances():
    cases = {case.name: case for case in CASES}
    for name in ("qap", "job7"):
        assert cases[name].instance(1) == cases[f"{name}-pure"].instance(1)
        assert cases[name].instance(1) != cases[name].instance(2)
