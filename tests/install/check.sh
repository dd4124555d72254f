#!/usr/bin/env bash
# Install ffddb into a clean environment outside the checkout, and use it there.
# Usage: tests/install/check.sh wheel|sdist|git|no-compiler|failing-compiler
set -euo pipefail

route=$1
checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"${PYTHON:-python3}" -m venv env
export PATH="$scratch/env/bin:$PATH" PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1

build_sdist() {
  pip install build
  python -m build --sdist --outdir dist "$checkout" >/dev/null
}

# Installs with a compiler that fails on arguments that match a pattern, and expects the advice.
expect_advice() {
  printf '#!/bin/sh\ncase "$*" in %s) exit 1 ;; esac\nexec c++ "$@"\n' "$1" >compiler
  chmod +x compiler
  if CXX=$scratch/compiler pip install --no-cache-dir --no-deps dist/*.tar.gz >log 2>&1; then
    echo "the install should have failed" >&2 && exit 1
  fi
  grep -B 3 FFDDB_NO_CORE=1 log || { cat log >&2 && exit 1; }
}

engine=ffd
case $route in
  wheel) pip wheel --no-deps --wheel-dir dist "$checkout" && pip install --no-compile dist/*.whl ;;
  sdist) build_sdist && pip install --no-compile dist/*.tar.gz ;;
  git) pip install --no-compile "git+file://$checkout" ;;
  no-compiler)
    engine=ffd-python
    build_sdist && CXX=$scratch/no-such-compiler pip install --no-cache-dir --no-compile dist/*.tar.gz
    ;;
  failing-compiler)
    engine=ffd-python
    build_sdist
    expect_advice '*-std=*++2*'  # It has no C++20, which stops the configuration.
    expect_advice '*/common/*.cpp*'  # It fails on the core itself.
    FFDDB_NO_CORE=1 CXX=$scratch/compiler pip install --no-cache-dir --no-compile dist/*.tar.gz
    ;;
  *) echo "unknown route: $route" >&2 && exit 2 ;;
esac

printf 'from,to,weight\na,b,0.1\nb,c,0.2\na,c,0.3\n' >edges.csv
ffddb load edges.csv 2>notes
ffddb update set-edge c d 2
ffddb report page.html
ffddb demo --folder demo >/dev/null

python - "$engine" "$(ffddb query bc --format json)" "$(ffddb info --format json)" <<'PYTHON'
import importlib.metadata, json, pathlib, sys

engine, scores, info = sys.argv[1], *map(json.loads, sys.argv[2:])
# Half of the paths from a to c and to d pass b, and all those from a and b to d pass c.
assert {row["vertex"]: row["bc"] for row in scores} == {"a": 0, "b": 1, "c": 2, "d": 0}, scores
assert info["engine"] == engine, info
assert ("C++ compiler" in pathlib.Path("notes").read_text()) == (engine == "ffd-python")
if engine == "ffd":
    import networkx
    assert networkx.betweenness_centrality(networkx.path_graph(3), backend="ffddb")[1] == 1
files = {str(file) for file in importlib.metadata.files("ffddb")}
assert {"ffddb/py.typed", "ffddb/_core.pyi"} <= files
assert not [file for file in files if file.startswith(("cli", "migrations", "ffddb/cpp"))]
PYTHON
echo "installed and ran: $route"
