#!/usr/bin/env bash
# Installs the last commit with pip, or else the wheel given, and runs it outside the checkout.
# The dependencies are those of .venv, which saves installing them a second time.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
python=$root/.venv/bin/python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$python" -m pip install --quiet --no-deps --target "$scratch/site" "${1:-git+file://$root}"
git -C "$root" ls-tree -r --name-only HEAD app oracles resources solvers simlattice.py | while read -r file; do
    [ -f "$scratch/site/$file" ] || { echo "The wheel lacks $file" >&2; exit 1; }
done

cd "$scratch"
export PYTHONPATH=$scratch/site SIMLATTICE_HOME=$scratch/home SIMLATTICE_CACHE=$scratch/cache
"$python" -c 'import app; print(app.__file__)' | grep -F "$scratch/site/"
cp site/resources/examples/{shop.toml,sales.csv} .
for study in site/resources/examples/inventory.toml shop.toml; do
    site/bin/simlattice run "$study" --json --export report.html | grep -F '"verdict": "meets"'
done
