"""Run the command as `python -m omissions`."""

import sys

from omissions.cli import main

if __name__ == "__main__":
    sys.exit(main())
