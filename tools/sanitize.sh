#!/usr/bin/env bash
# The tests, on kernels built with bounds checks, AddressSanitizer and UBSan. Needs GCC.
# TESTS names other tests to run.
source "$(dirname "$0")/scratch_build.sh"
flags="-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
STABLEGOF_CHECKED=1 CC=gcc CFLAGS="$flags" LDFLAGS="$flags" build
# The C++ library is preloaded for matplotlib's exceptions. Python itself never frees everything.
LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so.6)" ASAN_OPTIONS=detect_leaks=0 \
    .venv/bin/python -m pytest -q --capture=sys ${TESTS:-tests validation/test_density.py}
