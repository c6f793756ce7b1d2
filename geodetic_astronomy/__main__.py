"""``python -m geodetic_astronomy``."""

import sys

from geodetic_astronomy.cli import main

if __name__ == "__main__":
    sys.exit(main())
