#!/usr/bin/env bash
# Hold the manual's schematics to their source, and run the bare chip's in ngspice; --draw redraws
. scripts/lib.sh

need python3 ngspice mypy
"$PYTHON" -B circuits/draw.py "$@"
"$PYTHON" -m mypy --strict --cache-dir=build/mypy circuits
"$PYTHON" -B circuits/simulate.py
