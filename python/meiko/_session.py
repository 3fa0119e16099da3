"""Answering one `meiko` command from this interpreter, where the user's problem, output and debugger are."""

from __future__ import annotations

import contextlib
import os
import select
import shlex
import signal
import socket
import sys
import threading
import time
import uuid
from collections.abc import Iterator

from meiko._answers import Answerer
from meiko._problem import Problem
from meiko._results import Error

HANDOVER = shlex.join([sys.executable, "-I", "-S", os.path.join(os.path.dirname(__file__), "_handover.py")])
_CHUNK_BYTES = 1 << 16
_LINE_END = ord("\n")
_SPINS = 50
_LONGEST_PAUSE = 1024


class _TimeIsUp(BaseException):
    """The user's `except Exception` lets it pass."""


class _Spinner:
    """Waits for pipes without sleeping, since waking takes longer than a light call; ever more seldom if in vain."""

    def __init__(self, poll: select.poll) -> None:
        self.poll = poll.poll
        self.pause = 0
        self.paused = 0

    def wait(self) -> list[tuple[int, int]]:
        if self.paused < self.pause:
            self.paused += 1
            return self.poll()
        self.paused = 0
        for _ in range(_SPINS):
            if ready := self.poll(0):
                self.pause //= 2
                return ready
        self.pause = min(4 * self.pause + 1, _LONGEST_PAUSE)
        return self.poll()


class _Connection:
    """The pipes of one process that `meiko` has started."""

    def __init__(self, link: socket.socket, requests: int, answers: int, answerer: Answerer) -> None:
        self.link = link
        self.requests = requests
        self.answers = answers
        self.answerer = answerer
        self.unread = bytearray()

    def close(self) -> None:
        os.close(self.requests)
        os.close(self.answers)
        self.link.close()


class Session:
    def __init__(self, problem: Problem, folder: str, timeout: float | None) -> None:
        self.problem = problem
        self.timeout = timeout
        # Nothing tells when an object's code has changed, so without a digest no stored run is taken for its own.
        self.digest = problem.digest or uuid.uuid4().hex
        self.address = os.path.join(folder, "handover")
        self.listener = socket.socket(socket.AF_UNIX)
        self.connections: dict[int, _Connection] = {}
        self.poll = select.poll()
        self.spinner = _Spinner(self.poll)
        # When the call under way began.
        self.began: float | None = None

    def __enter__(self) -> Session:
        self.listener.bind(self.address)
        self.listener.listen(socket.SOMAXCONN)
        self.poll.register(self.listener, select.POLLIN)
        return self

    def __exit__(self, *raised: object) -> None:
        self.listener.close()
        for connection in self.connections.values():
            connection.close()

    def serve(self, lifeline: int) -> None:
        """Until the command ends, which closes the pipe `lifeline`. The problem's exceptions pass through."""
        self.poll.register(lifeline, select.POLLIN)
        self.problem._begin()
        try:
            with self.watching_the_time():
                while self.answer_all(lifeline):
                    pass
        finally:
            self.problem._finish()

    def answer_all(self, lifeline: int) -> bool:
        """False once there will be no more."""
        for pipe, _ in self.spinner.wait():
            if connection := self.connections.get(pipe):
                self.read(connection)
            elif pipe == lifeline:
                return False
            else:
                self.accept()
        return True

    def accept(self) -> None:
        link, _ = self.listener.accept()
        _, pipes, _, _ = socket.recv_fds(link, 1, 2)
        if len(pipes) != 2:
            link.close()
            return
        for pipe in pipes:
            os.set_inheritable(pipe, False)
        self.connections[pipes[0]] = _Connection(link, pipes[0], pipes[1], Answerer(self.problem, self.digest))
        self.poll.register(pipes[0], select.POLLIN)

    def read(self, connection: _Connection) -> None:
        chunk = os.read(connection.requests, _CHUNK_BYTES)
        if not chunk:
            self.poll.unregister(connection.requests)
            self.connections.pop(connection.requests).close()
            return
        if connection.unread or chunk[-1] != _LINE_END:
            connection.unread += chunk
            if chunk[-1] != _LINE_END:
                return
            chunk = bytes(connection.unread)
            connection.unread.clear()
        answer = self.answer(connection.answerer, chunk)
        try:
            while answer:
                answer = answer[os.write(connection.answers, answer) :]
        except BrokenPipeError:
            # The run has ended meanwhile, and says why.
            return

    def answer(self, answerer: Answerer, request: bytes) -> bytes:
        self.began = time.monotonic()
        try:
            return answerer.answer(request)
        except _TimeIsUp as late:
            words = (
                f"{self.problem._name()} gave no answer in {self.timeout} s; it may hang, or need more solver_timeout"
            )
            raise Error(f"{words}\n{answerer.last_call()}") from late
        except Exception as error:
            # As `add_note` does, from Python 3.11 on.
            vars(error).setdefault("__notes__", []).append(answerer.last_call())
            raise
        finally:
            self.began = None

    @contextlib.contextmanager
    def watching_the_time(self) -> Iterator[None]:
        """Interrupts a call that takes too long. Only the main thread can be interrupted."""
        if self.timeout is None or threading.current_thread() is not threading.main_thread():
            yield
            return
        timeout = self.timeout
        is_over = threading.Event()
        main_thread = threading.get_ident()

        def is_late() -> bool:
            began = self.began
            return began is not None and time.monotonic() - began > timeout

        def interrupt(*_: object) -> None:
            if is_late():
                self.began = None
                raise _TimeIsUp

        def watch() -> None:
            while not is_over.wait(min(timeout, 0.5)):
                if is_late():
                    signal.pthread_kill(main_thread, signal.SIGUSR2)

        earlier = signal.signal(signal.SIGUSR2, interrupt)
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            is_over.set()
            watcher.join()
            signal.signal(signal.SIGUSR2, earlier or signal.SIG_DFL)
