# SPDX-License-Identifier: GPL-2.0
# lhpf-lab, its traffic program, the demo and the experiments.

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

# The installed form: a launcher, and all that it needs under ../lib/lhpf-lab.
LAB_LIBRARY := $(BUILD)/lib/lhpf-lab
LAB_MODULES := $(filter-out %/demo.py,$(wildcard tools/lab/lhpf_lab/*.py)) \
	$(wildcard tools/lab/lhpf_lab/command/*.py tools/lib/lhpf_lib/*.py)

$(BUILD)/bin/lhpf-lab: tools/lab/lhpf-lab $(LAB_MODULES) $(LAB_TRAFFIC) VERSION
	@rm -rf $(LAB_LIBRARY)
	@for file in $(LAB_MODULES); do \
		install -D -m 644 $$file $(LAB_LIBRARY)/$${file#tools/*/} || exit; done
	@cp $(LAB_TRAFFIC) VERSION $(LAB_LIBRARY)/
	install -D $< $@

USERSPACE += $(BUILD)/bin/lhpf-lab

LAB_PYTHON := env PYTHONPATH=tools/lib:tools/lab /usr/bin/python3 -m

GUEST ?= --icount

.PHONY: lab demo experiments lab-programs
lab-programs: $(BUILD)/tc/q_lhpf.so $(BUILD)/bin/lhpfctl $(LAB_TRAFFIC)

lab: ## send your own traffic through lhpf in a guest (ARGS=--help)
	@scripts/deps.sh demo
	@$(MAKE) -sq lab-programs $(BUILD)/bin/lhpf-sim || echo 'Building the programs' >&2
	+@$(SUBMAKE) lab-programs $(BUILD)/bin/lhpf-sim >&2
	@PATH='$(abspath $(BUILD))/bin':"$$PATH" $(LAB_PYTHON) lhpf_lab.command \
		--guest='--kernel $(KERNEL) $(GUEST)' $(or $(ARGS),--help)

demo: ## run iperf3 through lhpf in a guest, and the paper's clearance example
	@scripts/deps.sh demo
	@$(MAKE) -s lab-programs
	@tools/vm/run --icount --timeout 1800 -- $(LAB_PYTHON) lhpf_lab.demo

experiments: ## compare lhpf with chained HTB and cake on real traffic (ARGS=--help)
	@scripts/deps.sh vm build
	@$(MAKE) -s lab-programs
	@BUILD=$(BUILD) $(LAB_PYTHON) lhpf_lab.experiments $(ARGS)
