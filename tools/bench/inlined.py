# SPDX-License-Identifier: GPL-2.0
"""Name places in the module by their source: much of it is inlined."""
import re
from collections import Counter
from pathlib import Path

from lhpf_lib import shell


def names(listing: str) -> list[str]:
    """From `addr2line -afi`: the project's innermost function, and its caller."""
    found = []
    for frames in re.split(r"^0x\w+\n", listing, flags=re.M)[1:]:
        ours = [function for function in frames.splitlines()[::2]
                if "lhpf" in function]
        found.append(" < ".join(ours[:2]))
    return found


def by_function(samples: dict[str, int], module: Path) -> Counter[str]:
    """Merge the samples at each "symbol+offset" of the module by function."""
    places = [place for place in samples if "+" in place]
    named = dict(zip(places, names(shell.run(
        ["addr2line", "-afi", "-e", str(module)], "".join(f"{p}\n" for p in places)))))
    merged = Counter[str]()
    for place, count in samples.items():
        merged[named.get(place) or place.partition("+")[0]] += count
    return merged
