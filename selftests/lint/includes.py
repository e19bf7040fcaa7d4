#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The check of includes complains of what it should, and of nothing else."""
import functools
import subprocess
import tempfile
from pathlib import Path

from lib import ktap

CHECK = Path("scripts/check_includes.py").resolve()
TABLE = "# A comment.\nlow\n\nmid low\ntop\n\tmid # and not low\n"
TREE = {"low/a.h": "<stdio.h>", "low/a.c": '"a.h"', "mid/b.h": '"low/a.h"',
        "top/c.c": '"../mid/b.h"'}

# The table, what each further file includes, and a part of the complaint.
CASES = {
    "downwards": (TABLE, {}, ""),
    "upwards": (TABLE, {"low/d.c": '"mid/b.h"'}, "low/d.c:1: low may not use mid/b.h"),
    "past_a_layer": (TABLE, {"top/d.c": '"../low/a.h"'}, "top may not use low/a.h"),
    "angle_brackets": (TABLE, {"top/d.c": "<low/a.h>"}, "top may not use low/a.h"),
    "outside_the_table": (TABLE, {"top/d.c": '"else/e.h"', "else/e.h": ""}, "may not use else/e.h"),
    "new_subfolder": (TABLE, {"low/sub/d.c": '"mid/b.h"'}, "low may not use mid/b.h"),
    "row_of_a_file": (TABLE + "top/d.c top low\n", {"top/d.c": '"low/a.h"'}, ""),
    "circle_of_headers": (TABLE, {"low/d.h": '"e.h"', "low/e.h": '"d.h"'}, "low/d -> low/e"),
    "circle_of_units": (TABLE, {"low/a.c": '"d.h"', "low/d.h": "", "low/d.c": '"a.h"'},
                        "low/a -> low/d -> low/a"),
    "circle_with_distant_headers": (
        TABLE, {"low/d.h": "", "low/e.h": "", "mid/d.c": '"low/d.h" "low/e.h"',
                "mid/e.c": '"low/e.h" "low/d.h"'}, "mid/d -> mid/e"),
    "circle_in_the_table": ("low mid\nmid low\n", {}, "only rows above it"),
    "stale_row": (TABLE + "gone\n", {}, "gone does not exist"),
    "two_rows": (TABLE + "low top\n", {}, "low has two rows"),
}


def check(table, files, complaint):
    with tempfile.TemporaryDirectory() as top:
        Path(top, "table").write_text(table)
        for name, headers in (TREE | files).items():
            Path(top, name).parent.mkdir(exist_ok=True)
            Path(top, name).write_text("".join(f"#include {one}\n" for one in headers.split()))
        done = subprocess.run([CHECK, "table"], cwd=top, text=True, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, check=False)
    ktap.equal(done.returncode, int(bool(complaint)), f"the status, after {done.stdout!r}")
    ktap.contains(done.stdout, complaint)


ktap.main((name, functools.partial(check, *case)) for name, case in CASES.items())
