import sys

from gzdvcf.cli.main import main

sys.exit(main())
