"""The `nasch` command."""

import os
import signal
import sys

from . import _nasch


def main() -> int:
    # Python's handler would only take note of Ctrl-C, for when the command is over.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Slurm's jobs start it again. Under -m a module in their folder could take the package's place.
    script = os.path.abspath(sys.argv[0])
    is_script = __name__ != "__main__" and os.path.isfile(script) and os.access(script, os.X_OK)
    return _nasch.main([script] if is_script else [sys.executable, "-m", "nasch"], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
