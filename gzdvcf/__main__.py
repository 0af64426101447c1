"""Runs the command line, for `python -m gzdvcf`."""

import sys

from gzdvcf.cli.main import main

sys.exit(main())
