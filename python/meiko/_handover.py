"""The program that `meiko` starts for a problem that lives in another interpreter.

It hands its standard input and output to that interpreter, and lasts until that has done with them.
"""

import _socket
import os
import sys

if __name__ == "__main__":
    if "MEIKO_HANDOVER" not in os.environ:
        sys.exit("This command was for an object in a Python session. Run it from there, or give --solver a script.")
    # `socket` would take longer to import than all the rest.
    link = _socket.socket(_socket.AF_UNIX)
    link.connect(os.environ["MEIKO_HANDOVER"])
    pipes = b"".join(pipe.to_bytes(4, sys.byteorder) for pipe in (0, 1))
    link.sendmsg([b"."], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, pipes)])
    link.recv(1)
