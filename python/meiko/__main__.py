"""`python -m meiko` is the `meiko` command."""

import os
import sys

from meiko._binary import binary

os.execv(binary(), [binary(), *sys.argv[1:]])
