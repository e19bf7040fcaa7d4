# SPDX-License-Identifier: GPL-2.0
"""Every experiment, by name, in the order of the report."""

import itertools

from . import fabrics, flows, limits, pieces, ports, sharing, shuffles

SCENARIOS = {scenario.name: scenario for scenario in itertools.chain(
    sharing.fairness(), sharing.sparse_flows(), sharing.isolation(),
    fabrics.between_floods(), fabrics.one_port(), fabrics.random_fabrics(),
    flows.same_hosts(), ports.port_rates(), shuffles.shuffles(), pieces.pieces(),
    limits.limits())}
