"""The examples, each against something independent."""

import csv
import itertools
import random
import subprocess

import highspy
import nbclient
import nbformat
import pytest

import meiko
from knapsack import Knapsack
from mip import Mip
from support import EXAMPLES, REPOSITORY, SCHEMES, STRATEGIES, command, python
from tsp import Tsp


@pytest.mark.parametrize("language", ["Python", "C++"])
def test_the_knapsack_has_the_nodes_and_times_of_the_one_in_rust(language, tmp_path):
    solver = python(EXAMPLES / "knapsack.py")
    if language == "C++":
        solver = str(tmp_path / "knapsack")
        subprocess.run(["c++", "-O1", "-Wall", "-Werror", "-o", solver, EXAMPLES / "knapsack.cpp"], check=True)
    axes = {"processors": [1, 3, 16], "strategy": STRATEGIES, "scheme": SCHEMES}
    runs = meiko.sweep(REPOSITORY / "tests/samples/knapsack-20.txt", solver=solver, **axes).to_dict("records")
    with open(REPOSITORY / "tests/samples/knapsack-runs.csv") as file:
        in_rust = list(csv.DictReader(file))
    assert len(in_rust) == 48
    assert {tuple(str(run[column]) for column in in_rust[0]) for run in runs} == {tuple(it.values()) for it in in_rust}


def test_the_knapsack_is_short_and_its_solution_is_worth_its_value():
    assert len((EXAMPLES / "knapsack.py").read_text().splitlines()) < 40
    knapsack = Knapsack(EXAMPLES / "knapsack-50.txt")
    outcome = meiko.run(knapsack, processors=1)
    profits, weights = zip(*(knapsack.items[item] for item in outcome.solution), strict=True)
    assert sum(profits) == outcome.best_value == outcome.bound and sum(weights) <= knapsack.capacity


@pytest.mark.parametrize("seed", range(3))
def test_the_tour_is_the_shortest(seed):
    tsp = Tsp(8, seed)
    shortest = min(tsp.length((0, *tour, 0)) for tour in itertools.permutations(range(1, 8)))
    runs = meiko.sweep(tsp, processors=[1, 5], strategy=STRATEGIES, first=["nearest", "farthest"])
    assert list(runs.best_value) == pytest.approx([shortest] * 16, abs=1e-6)


def optimum_of(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def random_model(seed, path):
    """Of either sense, with an offset, general integers, continuous columns and an equation."""
    draws = random.Random(seed)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    kinds = [highspy.HighsVarType.kInteger] * 7 + [highspy.HighsVarType.kContinuous] * 2
    columns = [highs.addVariable(-2, 6, round(draws.uniform(-9, 9), 3), kind) for kind in kinds]
    for _ in range(5):
        highs.addConstr(sum(round(draws.uniform(-4, 9), 2) * column for column in columns) <= draws.uniform(5, 40))
    highs.addConstr(2 * columns[0] + 4 * columns[1] == (3 if seed == 0 else 6))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if seed % 2 else highspy.ObjSense.kMinimize)
    highs.changeObjectiveOffset(1.25)
    highs.writeModel(str(path))
    return path


@pytest.mark.parametrize("seed", range(7))
def test_the_mip_solver_finds_what_highs_does(seed, tmp_path):
    path = random_model(seed, tmp_path / "model.mps")
    optimum = optimum_of(path)
    assert (optimum is None) == (seed == 0)
    for settings in [{"processors": 1}, {"processors": 6, "strategy": "eager-befs"}]:
        assert meiko.run(Mip(str(path)), **settings).best_value == pytest.approx(optimum, abs=1e-5)


def test_the_mip_solver_is_pure_as_a_program_and_keeps_its_gap():
    model, solver = EXAMPLES / "depots.mps", python(EXAMPLES / "mip.py")
    optimum = optimum_of(model)
    exact, rough = meiko.sweep(model, solver=solver, processors=1, gap=["0", "3%"]).to_dict("records")
    assert exact["best_value"] == pytest.approx(optimum, abs=1e-5)
    assert 0.97 * rough["best_value"] <= rough["lower_bound"] <= optimum
    assert rough["nodes_bounded"] < exact["nodes_bounded"]
    assert "the same answers" in command("check", model, "--solver", solver).stdout


def test_the_notebook_goes_from_a_class_to_a_plot_and_an_explanation(tmp_path):
    notebook = nbformat.read(EXAMPLES / "speedup.ipynb", as_version=4)
    notebook.cells.append(
        nbformat.v4.new_code_cell(
            "class Chatty(Colouring):\n"
            "    def bound(self, node):\n"
            "        print('at', node)\n"
            "        return 1 / 0\n"
            "meiko.run(Chatty(5))"
        )
    )
    nbclient.execute(notebook, cwd=tmp_path, allow_errors=True, timeout=120)
    *cells, faulty = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
    shown = [output.get("data", {}) for outputs in cells for output in outputs]
    assert not any(output.output_type == "error" for outputs in cells for output in outputs)
    assert any("Speedup" in data.get("image/svg+xml", "") for data in shown)
    assert any("a speedup of" in data.get("text/plain", "") for data in shown)
    assert faulty[0].text == "at ()\n" and faulty[1].ename == "ZeroDivisionError"
