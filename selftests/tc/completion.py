#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""Bash completes the lhpf words, and tc's own as before."""
import re
import subprocess
from pathlib import Path

from lhpf_lib import shell
from lib import ktap

TOP = Path(__file__).resolve().parents[2]

# Complete each argument as the shell would, one answer a line.
SCRIPT = r"""
BASH_COMPLETION_COMPAT_DIR=/nonexistent
. /usr/share/bash-completion/bash_completion
. "$1"
for COMP_LINE in "${@:2}"; do
    read -ra COMP_WORDS <<<"$COMP_LINE"
    [[ $COMP_LINE == *' ' ]] && COMP_WORDS+=('')
    COMP_CWORD=$((${#COMP_WORDS[@]} - 1)) COMP_POINT=${#COMP_LINE} COMPREPLY=()
    [[ $(complete -p tc) =~ -F\ ([^ ]+) ]] && "${BASH_REMATCH[1]}" tc
    echo "${COMPREPLY[*]}"
done
"""
ADD = "tc qdisc add dev eth0 root "


def complete(*lines, source=TOP / "tc/tc-lhpf.bash"):
    output = shell.run(["bash", "-c", SCRIPT, "bash", str(source), *lines])
    return [set(line.split()) for line in output.splitlines()]


def test_every_word_of_the_help_is_offered():
    usage = subprocess.run(
        "tc qdisc add lhpf help".split(), capture_output=True, text=True,
        check=False).stderr
    syntax = usage[usage.index("["):usage.rindex("]")]
    documented = set(re.findall(r"[a-z][-a-z_]+", syntax))
    options, = complete(ADD + "lhpf ")
    values = complete(*(f"{ADD}lhpf {word} " for word in options))
    ktap.equal(options.union(*values), documented | {"help"})


def test_values_follow_their_option():
    ktap.equal(complete(ADD + "lhpf policy m", ADD + "lhpf policy lhpf noe",
                        ADD + "lhpf rate 2.5g", ADD + "lhpf guard 5",
                        ADD + "lhpf limit ",
                        "tc class change dev eth0 classid 1:100 lhpf rate "),
               [{"mvm", "msm", "maximal", "mwm"}, {"noecn", "noexpress"},
                {"2.5gbit"}, {"5us", "5ms", "5s"}, set(),
                {"default", "unlimited"}])


def test_lhpf_is_a_kind_of_qdisc():
    ktap.equal(complete(ADD + "lh", ADD + "lhpf te"), [{"lhpf"}, {"textbook"}])


def test_other_lines_complete_as_before():
    lines = ["tc qd", "tc qdisc ", ADD + "fq_codel ", "tc filter add ",
             "tc qdisc add dev lhpf root tbf "]
    stock = complete(*lines, source="/usr/share/bash-completion/completions/tc")
    ktap.check(all(stock), "tc's own completion offers words")
    ktap.equal(complete(*lines[:-1]), stock[:-1])
    ktap.check("policy" not in complete(lines[-1])[0],
               "a device named lhpf is not the qdisc")


ktap.main(ktap.collect(globals()))
