#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""The netlink numbers never change, and the manual names every word and key."""
import json
import re
import tempfile
from pathlib import Path

from lhpf_lib import shell
from lib import interface, ktap

TOP = Path(__file__).resolve().parents[2]
HEADER = TOP / "include/uapi/pkt_sched_lhpf.h"


def evaluate(expressions):
    """Return what the compiler makes of each expression."""
    prints = "".join(f'printf("%llu\\n", (unsigned long long)({text}));'
                     for text in expressions)
    with tempfile.TemporaryDirectory() as scratch:
        shell.run(["cc", "-include", "stdio.h", "-include", str(HEADER),
                   "-o", f"{scratch}/print", "-xc", "-"],
                  f"int main(void) {{ {prints} }}")
        values = shell.run([f"{scratch}/print"]).split()
    return dict(zip(expressions, map(int, values)))


def enumerators():
    return {prefix + name.upper(): number
            for prefix, names in interface.ENUMS.items()
            for number, name in enumerate(names)}


def test_enumerators_keep_their_numbers():
    recorded = enumerators()
    for name, number in evaluate(recorded).items():
        ktap.equal(number, recorded[name], name)


def test_every_enumerator_is_recorded():
    enums = re.findall(r"enum[^{;]*{(.*?)}", shell.run(["cc", "-E", "-P", str(HEADER)]), re.S)
    declared = set(re.findall(r"\bTCA?_LHPF_\w+", " ".join(enums)))
    ktap.equal(declared ^ set(enumerators()), set(), "not in both places")


def test_special_values_keep_their_numbers():
    ktap.equal(evaluate(interface.CONSTANTS), interface.CONSTANTS)


def test_the_manual_covers_the_interface():
    def page(name):
        return (TOP / "Documentation" / name).read_text()

    ktap.contains(page("man/tc-lhpf.8").replace("\\-", "-"), *interface.WORDS,
                  *interface.CLASS_WORDS)
    ktap.contains(page("statistics.rst"), *(
        f"``{key}``" for key in interface.STATS + interface.CLASS_STATS))
    example = re.search(r"{.*}", page("options.rst"), re.S)[0]
    ktap.equal(json.loads(example), interface.DEFAULT_JSON)


ktap.main(ktap.collect(globals()))
