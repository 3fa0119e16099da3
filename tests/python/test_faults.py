"""A problem that misbehaves, as an object and as a script."""

import math
import os
import random
import signal
import subprocess
import sys
import time
import traceback
import uuid
from pathlib import Path

import pytest

import meiko
from support import Tree, command, processes_with, python, wait_until


@pytest.fixture(autouse=True)
def leaves_no_process(monkeypatch):
    mark = uuid.uuid4().hex
    monkeypatch.setenv("TEST_MARK", mark)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(Path(__file__).parent), os.environ.get("PYTHONPATH", "")]))
    yield
    wait_until(lambda: not processes_with(mark))


def at_13(fault):
    class Faulty(Tree):
        def bound(self, node):
            return fault() if node == 13 else super().bound(node)

    return Faulty()


def script(folder, fault, last="Faulty().serve()"):
    path = folder / "faulty.py"
    path.write_text(
        "import os, sys, time, meiko, support\n"
        "print('setting up', flush=True)\n"
        "class Faulty(support.Tree):\n"
        "    def bound(self, node):\n"
        f"        if node == 13: {fault}\n"
        "        return super().bound(node)\n"
        f"{last}\n"
    )
    return path


def test_an_exception_arrives_with_its_own_traceback_and_the_node():
    def divide():
        return 1 / 0

    for call in (meiko.run, meiko.sweep, meiko.explain):
        with pytest.raises(ZeroDivisionError) as raised:
            call(at_13(divide))
        assert [frame.name for frame in traceback.extract_tb(raised.tb)][-2:] == ["bound", "divide"]
        assert raised.value.__notes__ == ["meiko had asked for `bound` on the node 13"]


@pytest.mark.parametrize(("bound", "words"), [(math.nan, "is NaN"), (None, "is None, which is no"), ("3", "no number")])
def test_a_bound_that_is_no_number_is_refused(bound, words):
    with pytest.raises((TypeError, ValueError), match=words):
        meiko.run(at_13(lambda: bound))


def test_a_bound_that_a_solution_beats_is_refused():
    class Overconfident(Tree):
        def bound(self, node):
            return 30 if node == 1 else super().bound(node)

    with pytest.raises(meiko.Error, match=r"a solution worth 8\.5 lies below a node with the bound 30"):
        meiko.run(Overconfident(), processors=1)


def test_a_call_that_hangs_is_given_up():
    with pytest.raises(meiko.Error, match=r"(?s)Faulty gave no answer in 0\.3 s.*the node 13"):
        meiko.run(at_13(lambda: time.sleep(600)), solver_timeout=0.3)
    assert meiko.run(Tree()).best_value == 0.5


def test_an_impure_problem_is_caught():
    class Chancy(Tree):
        def bound(self, node):
            return -random.random()

    with pytest.raises(meiko.Error, match=r"(?s)Chancy is impure: the bound was.*keeps_state = True"):
        meiko.run(Chancy())


def test_printing_does_no_harm(capsys, tmp_path):
    assert meiko.run(at_13(lambda: print("{}") or 0), processors=1).best_value == 0.5
    assert "{}" in capsys.readouterr().out
    noisy = script(tmp_path, "print('{}'); os.write(1, b'from a library'); assert not sys.stdin.read()")
    assert meiko.run(solver=python(noisy)).best_value == 0.5


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("raise KeyError('lost')", ["line 5, in bound", "KeyError: 'lost'"]),
        ("return float('nan')", ["the bound is NaN"]),
        ("print('last words'); os.abort()", ["crashed (signal: 6", "last words"]),
        ("sys.exit('enough')", ["crashed (exit status: 1)", "enough"]),
    ],
)
def test_a_script_ends_its_run_with_the_cause_and_the_node(fault, words, tmp_path):
    failed = command("run", "--solver", python(script(tmp_path, fault)), cwd=tmp_path)
    assert failed.returncode == 1 and all(word in failed.stderr for word in [*words, "the node 13"]), failed.stderr


@pytest.mark.parametrize("send", [os.kill, os.killpg])
@pytest.mark.parametrize(
    "call",
    [
        "meiko.sweep(Faulty(), timings='times.txt')",
        "open('begun', 'w').close(); meiko.run('nug16b', tests='pure', incumbent='none', processors=4096)",
    ],
)
def test_ctrl_c_reaches_the_caller_who_can_go_on(send, call, tmp_path):
    last = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"try: {call}\n"
        "except KeyboardInterrupt: print(meiko.run('nug10').best_value)"
    )
    path = script(tmp_path, "open('begun', 'w').close(); time.sleep(600)", last)
    with subprocess.Popen([sys.executable, path], cwd=tmp_path, stdout=subprocess.PIPE, start_new_session=True) as user:
        wait_until((tmp_path / "begun").exists)
        time.sleep(0.2)
        send(user.pid, signal.SIGINT)
        assert user.communicate(timeout=30)[0].split()[-1] == b"354"
    assert "times" not in call or len((tmp_path / "times.txt").read_text().splitlines()) > 5


def test_finished_runs_outlast_an_exception(tmp_path):
    class Late(Tree):
        settings = {"breaks": False}
        digest = "first"
        is_mended = False

        def bound(self, node):
            asked.add(self.setting("breaks"))
            assert self.is_mended or not self.setting("breaks")
            return super().bound(node)

    asked = set()
    options = {"processors": 1, "breaks": [False, True], "out": tmp_path, "jobs": 1}
    with pytest.raises(AssertionError):
        meiko.sweep(Late(), **options)
    asked.clear()
    Late.is_mended = True
    assert len(meiko.sweep(Late(), **options)) == 2 and asked == {True}
