"""Where the `meiko` command is."""

import functools
import os

from meiko._results import Error


@functools.cache
def binary() -> str:
    """The one that MEIKO_BINARY names, or else the one that was installed with this package."""
    # It is slow to import, and a solver that is only being served has no need of it.
    from importlib import metadata

    if named := os.environ.get("MEIKO_BINARY"):
        return named
    try:
        files = metadata.files("meiko") or []
    except metadata.PackageNotFoundError:
        files = []
    installed = [str(file.locate()) for file in files if file.name in ("meiko", "meiko.exe")]
    # `pip install --target` moves the command, and does not say so.
    installed.append(os.path.join(os.path.dirname(os.path.dirname(__file__)), "bin", "meiko"))
    for path in installed:
        if os.path.isfile(path):
            return os.path.normpath(path)
    raise Error("the `meiko` command was not installed with this package; install it with pip, or set MEIKO_BINARY")
