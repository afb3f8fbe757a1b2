"""``python -m thermo_ift.cli``, which is the same as ``thermo-ift``."""

import sys

from thermo_ift.cli import main

sys.exit(main())
