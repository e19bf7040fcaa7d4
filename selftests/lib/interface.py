# SPDX-License-Identifier: GPL-2.0
"""The interface that users' scripts and programs rely on.

It is written out here, apart from the sources, so that changing a number, a
word or a key fails a test. Only ever add to it.
"""

INPUT_KEYS = "src mark priority iif rxqueue hash host mac".split()
OUTPUT_KEYS = "queue dst mark priority hash host mac".split()
POLICIES = "mvm lhpf critical msm gmm maximal islip mwm".split()
STARTS = "empty previous gmm islip".split()

ATTRIBUTES = """unspec pad inputs outputs input_key output_key policy start lazy
    rate64 quantum limit memory_limit guard target interval aqm ecn express
    split_gso textbook hold share flows nat input_rate64 output_rate64
    address piece burst diffserv parts zero""".split()

# These are the keys in text and JSON too.
STATS = """slots matchings matched_pairs last_matching max_matching augmenting
    absorbing threshold guard_pins express ecn_marks gso_splits gso_segments
    txq_stopped drop_limit drop_memory drop_aqm drop_filter drop_gso
    drop_oversize drop_reset stolen memory_used busy_voqs quantum
    guard_loans express_acks flow_queues flow_collisions host_bindings
    host_overflows""".split()
CLASS_STATS = "delay_sum delay_mean delay_max head_delay weight rate".split()

# An enumerator's number is its place in the list.
ENUMS = {
    "TC_LHPF_INPUT_": INPUT_KEYS,
    "TC_LHPF_OUTPUT_": OUTPUT_KEYS,
    "TC_LHPF_POLICY_": POLICIES,
    "TC_LHPF_START_": STARTS,
    "TCA_LHPF_": ATTRIBUTES,
    "TCA_LHPF_STATS_": ["unspec", "pad", *STATS],
    "TCA_LHPF_CLASS_STATS_": ["unspec", "pad", *CLASS_STATS],
}

CONSTANTS = {
    "TC_LHPF_RATE_UNLIMITED": 0,
    "TC_LHPF_RATE_DEFAULT": 2**64 - 1,
    "TC_LHPF_BURST_DEFAULT": 2**32 - 1,
    "TC_LHPF_QUANTUM_AUTO": 0,
    "TC_LHPF_GUARD_OFF": 2**32 - 1,
    "TC_LHPF_FLOWS_OFF": 0,
    "TC_LHPF_FLOWS_AUTO": 2**32 - 1,
    "TC_LHPF_MINOR(0x12, 0x34)": 0x1234,
    "TC_LHPF_INPUT(0x56781234)": 0x12,
    "TC_LHPF_OUTPUT(0x56781234)": 0x34,
}

# A bare qdisc on a device with four TX queues.
DEFAULT_TEXT = (
    "inputs 4 outputs 4 input src output queue policy mvm start empty complete"
    " rate unlimited quantum auto limit 10240 memory_limit 32Mb guard 1ms"
    " target 5ms interval 100ms aqm ecn express split-gso notextbook release"
    " share 50% flows auto nonat input_rate default output_rate default"
    " piece 1.5ms burst 0b besteffort")
DEFAULT_JSON = {
    "inputs": 4, "outputs": 4, "input": "src", "output": "queue",
    "policy": "mvm", "start": "empty", "lazy": False, "rate": 0, "quantum": 0,
    "limit": 10240, "memory_limit": 32 << 20, "guard": 1000, "target": 5000,
    "interval": 100000, "aqm": True, "ecn": True, "express": True,
    "split_gso": True, "textbook": False, "hold": False, "share": 50,
    "flows": None, "nat": False, "input_rate": None, "output_rate": None,
    "piece": 1500, "burst": 0, "diffserv": False,
}

# Each JSON key that holds a bool, with its words for true and for false.
FLAGS = {
    "lazy": ("lazy", "complete"),
    "aqm": ("aqm", "noaqm"),
    "ecn": ("ecn", "noecn"),
    "express": ("express", "noexpress"),
    "split_gso": ("split-gso", "no-split-gso"),
    "nat": ("nat", "nonat"),
    "diffserv": ("diffserv", "besteffort"),
    "hold": ("hold", "release"),
    "textbook": ("textbook", "notextbook"),
}

CLASS_WORDS = ["rate", "burst", "parts", "zero", "default"]
WORDS = {*INPUT_KEYS, *OUTPUT_KEYS, *POLICIES, *STARTS, "noguard", "off",
         *(word for pair in FLAGS.values() for word in pair),
         *(word for word in DEFAULT_TEXT.split() if not word[0].isdigit())}
