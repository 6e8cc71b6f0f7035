#!/usr/bin/env bash
# Builds one abi3 wheel from the sdist, repairs it, and tests it outside the checkout on each Python,
# the first of them with the oldest NumPy and SciPy that we declare.
set -euo pipefail
export PATH="$1:$PATH"
rm -rf dist wheelhouse
python -m build -q
auditwheel repair -w wheelhouse dist/*.whl
wheel=$(echo "$PWD"/wheelhouse/*.whl)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -r tests validation docs conftest.py pyproject.toml "$scratch"
cd "$scratch"

find_python() {
    for python in "python$1" "${PYENV_ROOT:-$HOME/.pyenv}"/versions/"$1".*/bin/python; do
        "$python" -c "" 2>/dev/null && echo "$python" && return
    done
    echo "Python $1 was not found: install it, or name the versions to test in VERSIONS" >&2
    return 1
}

pins="numpy==2.0.0 scipy==1.15.0"
for version in ${VERSIONS:-3.11 3.12 3.13}; do
    python=$(find_python "$version")
    "$python" -m venv --clear venv
    venv/bin/python -m pip install -q "$wheel[test]" $pins
    echo "Python $version $pins"
    venv/bin/python -m pytest -q -p no:cacheprovider tests validation/test_density.py
    pins=""
done
echo "$wheel"
