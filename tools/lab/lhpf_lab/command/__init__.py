# SPDX-License-Identifier: GPL-2.0
"""lhpf-lab: the simulator's traffic, sent through the real qdisc.

arguments  the command line
simulator  matrices, arrivals, predictions and plots, all from lhpf-sim
plan       the points of a sweep, each with the trial that measures it
replay     the same for flows with starts, and their records
trial      what passes between the two halves
worker     the half that needs root, or runs in a guest
records    counters turned into the simulator's keys
output     tables and CSV
progress   what goes to standard error
"""


class LabError(Exception):
    """Ends the program with its message."""
