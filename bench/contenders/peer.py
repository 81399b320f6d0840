"""Runs a Python peer for bench/runner.ts."""

import json
import pathlib
import runpy
import sys
import time

request = json.loads(pathlib.Path(sys.argv[1]).read_text())
try:
    import numpy

    run = runpy.run_path(request["script"])["run"]
except ImportError as error:
    print("@missing", error, flush=True)
    sys.exit()

points = numpy.fromfile(request["pointsFile"], numpy.float32).reshape(-1, request["dims"])
inputs = [points]
if "labelsFile" in request:
    inputs.append(numpy.fromfile(request["labelsFile"], numpy.int32))

result = None
for command in sys.stdin:
    start = time.perf_counter()
    if command.strip() == "run":
        result = None
        result = run(*inputs, request["options"])
    else:
        for field in result.keys() & request["fields"]:
            numpy.ascontiguousarray(result[field], numpy.float64).tofile(pathlib.Path(request["folder"], field))
    print("@done", time.perf_counter() - start, flush=True)
