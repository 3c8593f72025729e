"""Where the packaged app starts: as a helper process, a model's worker, or SimLattice itself."""

import multiprocessing
import sys


def main() -> int:
    multiprocessing.freeze_support()
    # A worker is started often, so neither branch may import what the other needs.
    if sys.argv[1:2] == ["--model-worker"] and sys.argv[2:]:
        from oracles.models.custom import runner

        return runner.main(sys.argv[2:])
    from app import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
