# SPDX-License-Identifier: GPL-2.0
# The core's sources, for all that is built from them: the module, KUnit, the
# simulator and the benchmarks.

# $(call lhpf-core,TOP) lists them without .c, relative to TOP/src.
lhpf-core = $(patsubst $(1)/src/%.c,%,$(sort $(wildcard \
	$(addprefix $(1)/src/,match/*.c match/*/*.c sched/*.c))))
