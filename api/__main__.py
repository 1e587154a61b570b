"""`python -m dueline` is the `dueline` command."""

import sys

from dueline.cli import main

sys.exit(main())
