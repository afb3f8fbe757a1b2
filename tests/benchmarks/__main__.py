"""Speed as ratios within one run: ``python -m tests.benchmarks [NAME ...]``. No test depends on a time."""

import os
import sys
from importlib import import_module

BENCHMARKS = [
    "liquid_liquid",
    "start_up",
    "flash_result",
    "surface",
    "gradient",
    "brines",
    "electrolytes",
    "pressure",
    "batch",
]

# One thread; numpy reads these when it is first imported.
os.environ.update(dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"))

if unknown := sorted(set(sys.argv[1:]) - set(BENCHMARKS)):
    sys.exit(f"There is no benchmark {unknown[0]}; choose from {', '.join(BENCHMARKS)}.")
for name in sys.argv[1:] or BENCHMARKS:
    benchmark = import_module(f"{__package__}.{name}")
    print(benchmark.__doc__, flush=True)
    benchmark.main()
