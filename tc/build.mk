# SPDX-License-Identifier: GPL-2.0

# The option parser, which lhpfctl links too.
TC_OPTION_OBJS := $(BUILD)/tc/options.o $(BUILD)/tc/units.o

# tc's callbacks take more arguments than the plugin needs.
$(BUILD)/tc/%.o: tc/%.c
	@mkdir -p $(@D)
	$(CC) $(LHPF_CFLAGS) -Wno-unused-parameter -fPIC -fvisibility=hidden \
		$(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/tc/q_lhpf.so: $(BUILD)/tc/q_lhpf.o $(TC_OPTION_OBJS)
	$(CC) -shared $(CFLAGS) $(LDFLAGS) -o $@ $^

USERSPACE += $(BUILD)/tc/q_lhpf.so

-include $(wildcard $(BUILD)/tc/*.d)
