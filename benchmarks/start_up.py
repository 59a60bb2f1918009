"""How long `boresight --help` takes, beside importing the two libraries that any command needs.

python benchmarks/start_up.py
"""

import subprocess
import sys
import time

TARGET = 2.0
COMMANDS = {
    "baseline": [sys.executable, "-c", "import click, rich.console"],
    "help": [sys.executable, "-c", "from boresight.cli import main; main()", "--help"],
}


def seconds(command: list[str]) -> float:
    began = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def main() -> None:
    rounds = [[seconds(command) for command in COMMANDS.values()] for _ in range(30)]
    baseline, ours = map(min, zip(*rounds, strict=True))
    verdict = "met" if ours / baseline <= TARGET else "MISSED"
    print(f"import click, rich.console  {1000 * baseline:5.0f} ms (best of {len(rounds)})")
    print(f"boresight --help            {1000 * ours:5.0f} ms")
    print(f"ratio {ours / baseline:.2f}; the target of {TARGET:g} is {verdict}")


if __name__ == "__main__":
    main()
