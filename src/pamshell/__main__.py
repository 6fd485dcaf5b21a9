"""`python -m pamshell`."""

import gc
import sys

from pamshell.cli import main

if __name__ == "__main__":
    status = main()
    gc.freeze()  # or the exit walks all that was imported
    sys.exit(status)
