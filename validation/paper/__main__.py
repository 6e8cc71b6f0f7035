"""Regenerate the tables and figures of Matsui and Takemura (2005). Exits 1 on an unexplained difference."""

import argparse
import sys
from pathlib import Path

from .. import markdown
from .report import regenerate


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m validation.paper", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a few rows of each table, with fewer samples")
    parser.add_argument("--workers", type=int, default=1, help="threads, or -1 for one a processor")
    parser.add_argument("--out", type=Path, default=Path("build/paper"), help="default: %(default)s")
    options = parser.parse_args(arguments)
    differing = regenerate(options.out, options.quick, options.workers)
    for entry in differing:
        print("\n" + markdown.table([entry.as_row()]), end="")
    print(f"\n{len(differing)} entries differ. See {options.out / 'README.md'}")
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
