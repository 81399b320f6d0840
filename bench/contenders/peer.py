"""Runs a Python peer for bench/measure.ts."""

import json
import runpy
import sys
import time

request = json.loads(sys.argv[1])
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
    elif request["field"] in result:
        numpy.ascontiguousarray(result[request["field"]], numpy.float64).tofile(request["resultFile"])
    print("@done", time.perf_counter() - start, flush=True)
