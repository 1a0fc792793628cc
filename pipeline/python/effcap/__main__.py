"""The `effcap` command. It is the binary's code, in a process that is set up as the binary's is."""

import os
import signal
import sys

from . import _native


def _restore_signals() -> None:
    """Python catches Ctrl-C, and ignores a file that outgrows its limit. The binary does neither."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "SIGXFSZ"):
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)


def _fill_closed_streams() -> None:
    """Otherwise a dataset that is opened could get the number of standard output."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


def main() -> int:
    _restore_signals()
    _fill_closed_streams()
    script = os.path.abspath(sys.argv[0])
    is_installed_script = os.path.basename(script) == "effcap"
    return _native.command([script] if is_installed_script else [sys.executable, "-m", "effcap"], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
