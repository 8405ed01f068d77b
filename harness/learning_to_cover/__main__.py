import sys

from learning_to_cover.cli import main

if __name__ == "__main__":
    sys.exit(main())
