# SPDX-License-Identifier: GPL-2.0
# Builds the plugins for tc and ip, and the fuzzer of tc's parser.

# The option parser, which lhpfctl links too.
TC_OPTION_OBJS := $(BUILD)/tc/options.o $(BUILD)/tc/units.o

$(BUILD)/tc/%.o: tc/%.c
	@mkdir -p $(@D)
	$(CC) $(LHPF_CFLAGS) -fPIC -fvisibility=hidden \
		$(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/tc/q_lhpf.so: $(BUILD)/tc/q_lhpf.o $(TC_OPTION_OBJS)
	$(CC) -shared $(CFLAGS) $(LDFLAGS) -o $@ $^

$(BUILD)/tc/link_lhpf.so: $(BUILD)/tc/link_lhpf.o
	$(CC) -shared $(CFLAGS) $(LDFLAGS) -o $@ $^

USERSPACE += $(BUILD)/tc/q_lhpf.so $(BUILD)/tc/link_lhpf.so

$(BUILD)/testbin/fuzz-tc-options: selftests/tc/fuzz_options.c tc/options.c \
		tc/units.c tc/options.h tc/units.h include/lhpf/names.h \
		include/uapi/pkt_sched_lhpf.h
	@mkdir -p $(@D)
	clang $(LHPF_CFLAGS) -O1 -g -fsanitize=fuzzer,address,undefined \
		-fno-sanitize-recover=all -o $@ $(filter %.c,$^)

TEST_PROGS += $(BUILD)/testbin/fuzz-tc-options

.PHONY: soak-tc
soak-tc: $(BUILD)/testbin/fuzz-tc-options
	selftests/tc/fuzz.sh $(FUZZ_SECONDS)

SOAK += soak-tc

-include $(wildcard $(BUILD)/tc/*.d)
