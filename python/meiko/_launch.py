"""Running one `meiko` command, and ending it if its caller is interrupted."""

from __future__ import annotations

import contextlib
import os
import re
import socket
import subprocess
import tempfile
import warnings
from collections.abc import Iterator
from typing import Any

from meiko._binary import binary
from meiko._problem import Problem
from meiko._results import Error
from meiko._session import HANDOVER, Session

# How long a command has to store its finished runs.
_GRACE_SECONDS = 5


def launch(arguments: list[str], problem: Problem | None, timeout: float | None) -> str:
    """What the command prints. Its warnings become Python's, and its failure an `Error`."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        if problem is None:
            with _started(arguments, stdin=subprocess.DEVNULL, stdout=output, stderr=errors) as command:
                command.wait()
        else:
            command = _run_on(problem, timeout, arguments, stdout=output, stderr=errors)
        output.seek(0)
        errors.seek(0)
        printed, said = output.read().decode(), errors.read().decode(errors="replace")
    for warning in re.findall(r"^warning: (.*)", said, re.MULTILINE):
        warnings.warn(warning, stacklevel=4)
    if command.returncode != 0:
        message = re.split(r"^error: ", said, maxsplit=1, flags=re.MULTILINE)[-1].strip()
        if problem is not None:
            message = re.sub(r"the solver `.*?_handover\.py'?`", lambda _: problem._name(), message)
            message = message.replace("give --no-remember", "set keeps_state = True")
        raise Error(message or f"meiko ended with the status {command.returncode}")
    return printed


def _run_on(problem: Problem, timeout: float | None, arguments: list[str], **files: Any) -> subprocess.Popen[bytes]:
    if os.name != "posix":
        raise Error("a problem in Python needs Linux, macOS or another Unix")
    # Calls wait for each other here, so only this side can tell how long one takes.
    arguments = [*arguments, f"--solver={HANDOVER}", "--solver-timeout=unlimited"]
    # The path of a socket has room for about 100 bytes.
    place = None if len(os.fsencode(tempfile.gettempdir())) < 70 else "/tmp"
    with tempfile.TemporaryDirectory(dir=place) as folder, Session(problem, folder, timeout) as session:
        environment = {**os.environ, "MEIKO_HANDOVER": session.address}
        # The command holds the other end as its standard input, which it neither reads nor passes on.
        lifeline, held = socket.socketpair()
        with lifeline, held, _started(arguments, stdin=held, env=environment, **files) as command:
            held.close()
            session.serve(lifeline.fileno())
            command.wait()
    return command


@contextlib.contextmanager
def _started(arguments: list[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen([binary(), *arguments], **options) as command:
        try:
            yield command
        finally:
            try:
                command.terminate()
                command.wait(_GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                pass
            finally:
                command.kill()
