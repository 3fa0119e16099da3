"""The four functions, on bundled instances, files and objects."""

import datetime
import json
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import meiko
from support import EXAMPLES, REPOSITORY, Tree, command, python
from tsp import Tsp


def test_a_run_has_the_fields_of_the_json():
    outcome = meiko.run("nug10", processors=16, strategy="lazy-dfs", latency="1ms", costs={"pool_store": "9us"})
    printed = command("run", "nug10", "--latency=1ms", "--set=costs.pool_store=9us", "--json").stdout
    assert outcome == json.loads(printed) == pickle.loads(pickle.dumps(outcome))
    assert (outcome.best_value, outcome.spec.latency, outcome.per_processor[3].processor) == (354, "1ms", 3)
    assert "best_value=354" in repr(outcome) and "fingerprint" in dir(outcome)
    with pytest.raises(AttributeError, match="no field `best`"):
        _ = outcome.best


def test_a_file_and_options_are_passed_on():
    path = REPOSITORY / "instances" / "nug10.dat"
    outcome = meiko.run(path, machine="paragon", latency=datetime.timedelta(milliseconds=2), seed=None)
    assert (outcome.best_value, outcome.spec.machine, outcome.spec.latency) == (354, "paragon", "2ms")


def test_mistakes_are_named_and_warnings_are_passed_on():
    with pytest.raises(meiko.Error, match="did you mean `processors`"):
        meiko.run("nug10", procesors=4)
    with pytest.raises(meiko.Error, match="no such file"):
        meiko.run("--solver=true")
    with pytest.raises(TypeError, match=r"Tree\(\)"):
        meiko.run(Tree)
    with pytest.warns(UserWarning, match="no effect on one processor"):
        meiko.run("nug10", processors=1, latency="1ms")


def test_a_sweep_is_a_frame_or_else_a_list(monkeypatch):
    axes = {"processors": range(1, 4), "latency": "10us..1ms:x100"}
    frame = meiko.sweep(["nug10", "ft06"], **axes)
    monkeypatch.setitem(sys.modules, "pandas", None)
    rows = meiko.sweep(["nug10", "ft06"], **axes)
    assert len(rows) == 12
    for column in ["instance", "speedup", "best_value", "fingerprint", "added_baseline"]:
        assert [row[column] for row in rows] == list(frame[column])
    last = rows[-1]
    assert meiko.run(last.instance, processors=3, latency="1ms").simulated_seconds == last.simulated_seconds


def test_explain_and_threshold_take_an_object():
    explained = meiko.explain(Tsp(9), processors=4, latency="20ms")
    times = [meiko.run(Tsp(9), processors=1).simulated_seconds, explained.run.outcome.simulated_seconds]
    assert explained.speedup == pytest.approx(times[0] / times[1]) and "latency=20ms" in str(explained)
    found = meiko.threshold(Tree(), vary="latency", keep="speedup>=1.5", machine="ideal", processors=2)
    assert "the speedup is at least 1.5" in str(found) and found.thresholds
    assert str(found).endswith("time: assumed.") and str(explained).endswith("time: counted.")


def test_an_object_and_a_script_are_one_solver_with_one_file_of_timings(tmp_path):
    options = {"timings": tmp_path / "times.txt", "processors": 4}
    first = meiko.run(Tsp(10), **options)
    kept = options["timings"].read_bytes()
    assert first.time_source.startswith("timings") and first.work.solver_time > 0
    assert meiko.run(solver=python(EXAMPLES / "tsp.py", 10), **options) == first
    assert options["timings"].read_bytes() == kept


def test_a_sweep_of_twenty_runs_needs_under_a_quarter_of_their_calls():
    class Counted(Tsp):
        calls = 0

        def bound(self, path):
            self.calls += 1
            return super().bound(path)

    problem = Counted(12)
    runs = meiko.sweep(problem, processors="1..16:x2", strategy="lazy-dfs,eager-dfs,lazy-befs,eager-befs")
    assert len(runs) == 20 and problem.calls < runs.nodes_bounded.sum() / 4


def test_each_processor_of_each_run_has_its_own_state():
    class Learning(Tree):
        keeps_state = True
        work = {"step": "1ms"}

        def __init__(self):
            self.seen = []

        def bound(self, node):
            self.seen.append(node)
            self.count("step", len(self.seen))
            return 0

        def solution(self, node):
            return None

        def branch(self, node):
            return super().branch(node) if node < 512 else []

    outcome = meiko.run(Learning(), processors=100, machine="ideal", scheme="stealing")
    assert all(one.nodes_bounded for one in outcome.per_processor[64:70])
    for one in outcome.per_processor:
        assert one.nanoseconds.bounding == 10**6 * one.nodes_bounded * (one.nodes_bounded + 1) // 2


def test_large_nodes_count_towards_the_cap_on_host_memory():
    class Heavy(Tree):
        def root(self):
            return (1, "")

        def bound(self, node):
            return node[0]

        def solution(self, node):
            return None

        def branch(self, node):
            return [(node[0] + 1, side * 20_000) for side in "ab"]

    outcome = meiko.run(Heavy(), processors=1, host_memory="4MB", max_nodes=1000)
    assert outcome.limit == "host-memory" and outcome.nodes_bounded < 300


def test_threads_may_each_make_a_run():
    with ThreadPoolExecutor(3) as pool:
        outcomes = list(pool.map(lambda cities: meiko.run(Tsp(cities)), [9, 10, 11]))
    assert outcomes == [meiko.run(Tsp(cities)) for cities in [9, 10, 11]]
