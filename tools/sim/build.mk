# SPDX-License-Identifier: GPL-2.0
# Builds lhpf-sim and the fuzzer of its readers.

include src/core.mk

SIM_FOLDERS := commands input model output
SIM_OBJS := $(patsubst tools/sim/%.c,$(BUILD)/sim/%.o, \
	$(wildcard tools/sim/*.c $(SIM_FOLDERS:%=tools/sim/%/*.c)))
SIM_OBJS += $(patsubst %,$(BUILD)/sim/core/%.o,$(call lhpf-core,.))
SIM_READERS := $(wildcard tools/sim/input/*.[ch] tools/sim/util.[ch] \
	$(patsubst %,tools/sim/model/%.[ch],feed flows matrix))
SIM_READER_LIBS := -lexpat -ljson-c -lpcap -lunistring -lm

$(BUILD)/sim/%.o: tools/sim/%.c VERSION
	@mkdir -p $(@D)
	$(CC) $(LHPF_CFLAGS) -pthread $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/sim/core/%.o: src/%.c
	@mkdir -p $(@D)
	$(CC) $(LHPF_CFLAGS) -DLHPF_HOOKS $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/bin/lhpf-sim: $(SIM_OBJS)
	@mkdir -p $(@D)
	$(CC) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^ -lgsl -lgslcblas $(SIM_READER_LIBS)

USERSPACE += $(BUILD)/bin/lhpf-sim

$(BUILD)/testbin/fuzz-sim-readers: selftests/sim/fuzz_readers.c $(SIM_READERS)
	@mkdir -p $(@D)
	clang $(LHPF_CFLAGS) -O1 -g -fsanitize=fuzzer,address,undefined \
		-fno-sanitize-recover=all -o $@ $(filter %.c,$^) $(SIM_READER_LIBS)

TEST_PROGS += $(BUILD)/testbin/fuzz-sim-readers

.PHONY: sim-soak sim-reference sim-scale
sim-soak: $(BUILD)/testbin/fuzz-sim-readers
	BUILD=$(BUILD) selftests/sim/fuzz.sh $(FUZZ_SECONDS)

SOAK += sim-soak

sim-reference: $(BUILD)/bin/lhpf-sim ## check the simulator and the shares at full length
	BUILD=$(BUILD) selftests/sim/reference.py --full

sim-scale: $(BUILD)/bin/lhpf-sim ## time replays of one and ten million packets
	@scripts/deps.sh test
	BUILD=$(BUILD) selftests/sim/scale.py

-include $(SIM_OBJS:.o=.d)
