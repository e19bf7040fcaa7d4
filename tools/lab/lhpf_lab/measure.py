# SPDX-License-Identifier: GPL-2.0
"""Inside a guest: run the plan in $OUT, and leave the outcomes beside it."""

import json
import os
from dataclasses import asdict
from pathlib import Path

from .scenarios import SCENARIOS
from .testbed import measure


def main() -> None:
    folder = Path(os.environ["OUT"])
    plan = json.loads((folder / "plan.json").read_text())
    system, names = plan["system"], plan["scenarios"]
    for number, name in enumerate(names, 1):
        print(f"{system} {number}/{len(names)}: {name}", flush=True)
        outcome = measure(SCENARIOS[name].workload, plan["options"], system)
        (folder / f"{name}.json").write_text(json.dumps(asdict(outcome)))


if __name__ == "__main__":
    main()
