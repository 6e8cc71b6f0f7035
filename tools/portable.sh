#!/usr/bin/env bash
# Builds the kernels with clang and tests them, then compiles them for 64-bit ARM.
# On Debian: apt-get install clang gcc-aarch64-linux-gnu libc6-dev-arm64-cross
source "$(dirname "$0")/scratch_build.sh"
CC=clang LDSHARED="clang -shared" build
.venv/bin/python -m pytest -q tests/kernels tests/density validation/test_density.py
_PYTHON_HOST_PLATFORM=linux-aarch64 CC=aarch64-linux-gnu-gcc LDSHARED="aarch64-linux-gnu-gcc -shared" \
    .venv/bin/python setup.py -q build_ext --build-lib build/arm
aarch64-linux-gnu-objdump -f $(find build/arm -name '*.so') | grep 'file format'
