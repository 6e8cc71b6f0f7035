"""The command line."""

import io
import os
import sys
from collections.abc import Sequence

from ..report.page import printable
from .arguments import parser


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status is 0 whatever the verdict, and 2 for bad input."""
    options = parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A column's name may be past the terminal's code page.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        print(options.run(options), flush=True)
    except ValueError as error:
        print(f"stablegof: error: {printable(str(error))}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # Python would try to flush again on exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        print("stablegof: interrupted", file=sys.stderr)
        return 130
    return 0
