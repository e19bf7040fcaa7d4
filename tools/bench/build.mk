# SPDX-License-Identifier: GPL-2.0
# Builds the benchmark's programs, and runs it.

include src/core.mk

BENCH_CORE := $(patsubst %,$(BUILD)/bench/src/%.o,$(call lhpf-core,.))
# The simulator's traffic sources, and what they need.
BENCH_SIM := $(patsubst %,tools/sim/%.c,model/traffic model/pattern model/matrix util)
BENCH_OBJS := $(patsubst %.c,$(BUILD)/bench/%.o, \
	tools/bench/greedy.c tools/bench/matchers.c tools/bench/replay.c $(BENCH_SIM))

$(BUILD)/bench/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(LHPF_CFLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/bench/lemon.o: tools/bench/lemon.cc tools/bench/lemon.h
	@mkdir -p $(@D)
	$(CXX) -Wall -Wextra -DNDEBUG $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

$(BUILD)/bench/bench-matchers: $(BENCH_OBJS) $(BENCH_CORE) $(BUILD)/bench/lemon.o
	$(CXX) $(CFLAGS) $(LDFLAGS) -o $@ $^ -llemon -lgsl -lm

# The kernel has no vector registers, and would need more instructions.
$(BENCH_CORE): LHPF_CFLAGS += -mgeneral-regs-only
$(BUILD)/bench/tools/bench/greedy.o: LHPF_CFLAGS += -mgeneral-regs-only

$(BUILD)/bench/bench-worst: $(BUILD)/bench/tools/bench/worst.o $(BUILD)/bench/tools/sim/util.o \
		$(BENCH_CORE)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

$(BUILD)/bench/bench-bulk: $(BUILD)/bench/tools/bench/bulk.o
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

.PHONY: bench bench-programs
bench-programs: $(addprefix $(BUILD)/bench/bench-,bulk matchers worst) userspace

bench: ## measure lhpf beside its peers; BENCH="--help" shows how to run a part
	@scripts/deps.sh bench
	@$(MAKE) -s bench-programs
	@set -f; BUILD=$(BUILD) PYTHONPATH=tools/lib tools/bench/bench.py $(BENCH)

-include $(wildcard $(BENCH_CORE:.o=.d) $(BUILD)/bench/tools/*/*.d $(BUILD)/bench/tools/*/*/*.d)
