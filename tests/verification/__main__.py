"""Check the simulator against theory, the plain reference model and two simulators in R.

python -m tests.verification [TOPIC ...] [--seed N]
"""

import argparse
import importlib
import sys
import time

from tests.verification.checks import report

TOPICS = (
    "recruitment",
    "growth",
    "mortality",
    "sampling",
    "independence",
    "implementation",
    "closed_loop",
    "standard_errors",
    "unused_keys",
    "peers",
)


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m tests.verification", description=__doc__.splitlines()[0])
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"some of {', '.join(TOPICS)}; all by default")
    parser.add_argument("--seed", type=int, default=1, help="seeds every trial")
    options = parser.parse_args(arguments)
    if unknown := set(options.topics) - set(TOPICS):
        parser.error(f"no topic is called {', '.join(sorted(unknown))}. Choose from {', '.join(TOPICS)}.")
    found = {}
    for topic in options.topics or TOPICS:
        start = time.process_time()
        found[topic] = list(importlib.import_module(f"tests.verification.{topic}").checks(options.seed))
        print(f"ran {topic} in {time.process_time() - start:.1f} CPU s", file=sys.stderr)
    return 0 if report(found) else 1


if __name__ == "__main__":
    sys.exit(main())
