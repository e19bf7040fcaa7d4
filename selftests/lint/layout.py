#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The layout check complains of what it should, and of nothing else."""
import functools
import subprocess
import tempfile
from pathlib import Path

from lib import ktap

CHECK = Path("scripts/check_layout.py").resolve()
SPDX = "# SPDX-License-Identifier: GPL-2.0\n"
C_SPDX = "// SPDX-License-Identifier: GPL-2.0\n"
PYTHON = SPDX + '"""Do a job."""\n'

# The files, of which the first is checked, and a part of the complaint.
CASES = {
    "docstring": ({"tools/a.py": PYTHON + "import lhpf_lib\n"}, ""),
    "no_docstring": ({"a.py": SPDX + "import os\n# A late comment.\n"}, "its job"),
    "include_is_no_comment": ({"a.c": C_SPDX + '#include "a b.h"\n'}, "its job"),
    "job_in_the_header": ({"a.c": C_SPDX + "int a;\n", "a.h": "/* Do a job. */\n"}, ""),
    "usage_alone": ({"a.sh": SPDX + "# Usage: a.sh FILE\ntrue\n"}, "its job"),
    "usage_and_job": ({"a.sh": SPDX + "# Usage: a.sh FILE\n#\n# Do a job.\ntrue\n"}, ""),
    "loose_test": ({"selftests/a.py": PYTHON}, "folder of its subject"),
    "tool_imports_test": ({"tools/a.py": PYTHON + "from lib.ktap import run\n"}, "a.py:3: a tool"),
    "tool_includes_test": ({"tools/a.c": '/* Do a job. */\n#include "../selftests/a.h"\n'},
                           "a.c:2: a tool"),
}


def check(files, complaint):
    with tempfile.TemporaryDirectory() as top:
        for folder in "selftests/lib", "tools":
            Path(top, folder).mkdir(parents=True)
        for name, text in files.items():
            Path(top, name).write_text(text)
        done = subprocess.run([CHECK, next(iter(files))], cwd=top, text=True,
                              capture_output=True, check=False)
    ktap.equal((done.returncode, done.stderr), (int(bool(complaint)), ""), done.stdout)
    ktap.contains(done.stdout, complaint)


ktap.main((name, functools.partial(check, *case)) for name, case in CASES.items())
