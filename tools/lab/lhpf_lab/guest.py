# SPDX-License-Identifier: GPL-2.0
"""Run one of this package's modules in a guest. Only a source tree has guests."""

from pathlib import Path
from typing import Sequence

VM_RUN = Path(__file__).resolve().parents[2] / "vm/run"


def in_guest(module: str, folder: Path, vm_options: Sequence[str]) -> list[str]:
    """The command. The module's one argument is the folder, which it can write."""
    return [str(VM_RUN), *vm_options, "--out", str(folder),
            "--", "python3", "-m", module, str(folder)]
