# SPDX-License-Identifier: GPL-2.0

LAB_TRAFFIC := $(BUILD)/testbin/lab-traffic
LAB_OBJS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tools/lab/traffic/*.c))
TEST_PROGS += $(LAB_TRAFFIC)

$(LAB_OBJS): $(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(LHPF_CFLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -c -o $@ $<

$(LAB_TRAFFIC): $(LAB_OBJS)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

-include $(LAB_OBJS:.o=.d)

LAB_PYTHON := env PYTHONPATH=tools/lib:tools/lab /usr/bin/python3 -m

.PHONY: demo experiments lab-programs
lab-programs: $(BUILD)/tc/q_lhpf.so $(BUILD)/bin/lhpfctl $(LAB_TRAFFIC)

demo: ## run iperf3 through lhpf in a guest, and the paper's clearance example
	@scripts/deps.sh demo
	@$(MAKE) -s lab-programs
	@tools/vm/run --icount --timeout 1800 -- $(LAB_PYTHON) lhpf_lab.demo

experiments: ## compare lhpf with chained HTB and cake on real traffic (ARGS=--help)
	@scripts/deps.sh vm build
	@$(MAKE) -s lab-programs
	@BUILD=$(BUILD) $(LAB_PYTHON) lhpf_lab.experiments $(ARGS)
