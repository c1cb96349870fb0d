import sys

from coexist_cli.main import main

sys.exit(main())
