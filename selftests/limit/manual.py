# SPDX-License-Identifier: GPL-2.0
"""The commands of Documentation/recipes.rst, as it prints them."""
import re
import textwrap

from lhpf_lib.shell import run


def recipes():
    """Return each section's blocks of commands, by its title."""
    with open("Documentation/recipes.rst") as page:
        parts = re.split(r"\n\n(.+)\n=+\n", page.read())[1:]
    found = {title: [textwrap.dedent(block) for block in
                     re.findall(r"code-block:: sh\n((?:\n|   .*\n)+)", body + "\n")]
             for title, body in zip(parts[::2], parts[1::2])}
    return {title: blocks for title, blocks in found.items() if blocks}


def type_in(*blocks):
    """Run blocks in one shell, which stops at a failure, and return their output."""
    # Waiting for the host's files makes time leap, so iperf3's own go to memory.
    return run(["env", "DEV=nic", "TMPDIR=/run", "sh", "-ec", "".join(blocks)])
