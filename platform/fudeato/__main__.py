import sys

from fudeato.cli import main

sys.exit(main())
