"""`python -m tempo_sym`, for where the `tempo-sym` script is not on the path."""

import sys

from tempo_sym.cli import main

sys.exit(main())
