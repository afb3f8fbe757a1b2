import sys

from thermo_ift.cli import main

sys.exit(main())
