"""The entry point of `python -m gearcad`."""

import sys

from gearcad.cli import main

if __name__ == "__main__":
    sys.exit(main())
