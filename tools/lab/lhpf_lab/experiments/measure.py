# SPDX-License-Identifier: GPL-2.0
"""Inside a guest: take the runs in FOLDER/plan, and leave the outcomes beside it."""

import json
import sys
from dataclasses import asdict
from pathlib import Path

from lhpf_lib.shell import CommandError

from .runs import SCENARIOS


def main() -> int:
    folder = Path(sys.argv[1])
    plan = json.loads((folder / "plan").read_text())
    status = 0
    for number, (key, system, name, options) in enumerate(plan, 1):
        print(f"{number}/{len(plan)} {system}: {name}", flush=True)
        scenario = SCENARIOS[name]
        try:
            outcome = scenario.measure(scenario.workload, options, system)
        except CommandError as error:
            print(error.message.strip(), flush=True)
            status = 1
        else:
            (folder / f"{key}.json").write_text(json.dumps(asdict(outcome)))
    return status


if __name__ == "__main__":
    sys.exit(main())
