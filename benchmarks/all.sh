#!/bin/bash
# Measures everything on docs/benchmarks.md, in about 35 minutes of an idle machine: benchmarks/all.sh DATA
# It needs `make test`'s environment, and pip install '.[peers]' in it.
data=$(realpath "${1:?name the folder of public data}")
cd "$(dirname "$0")" || exit
venv=$(realpath ../.venv)
export PATH=$venv/bin:$PATH R_LIBS=$venv/R

# A script's status says whether it met the project's own goals, which is no reason to stop.
run() { echo -e "\n## $* ($(date +%T))"; "$@"; }

run python -m coverdesign_compat --full
run python fields_speed.py --table fields
run Rscript r_speed.R small plane wide
run python r_against_python.py
run python memory.py "$data"
run python select_quality.py "$data"
run python select_scale.py "$data"
run python uneven.py "$data" python --sides here --parts optima growth --known "$(mktemp -u)"
run python many_columns.py python --parts faiss greedy matrices
run python spread.py "$data"
run python hypercubes.py "$data" --parts plane records peer
run python kriging.py "$data"
run python rules.py "$data"
run python network.py "$data"
run python cliffs.py
run python everyday_speed.py python --parts fields memory threads
run python cores.py
run python beyond_memory.py --parts large uniform
run python reading.py "$data"
