# SPDX-License-Identifier: GPL-2.0
# The suites in user space. Kbuild, beside this file, makes them a module.

KUNIT_SOURCES := $(filter-out kunit/module.c %.mod.c,$(wildcard kunit/*.c)) kunit/native/main.c
KUNIT_OBJS := $(KUNIT_SOURCES:%.c=$(BUILD)/%.o)
KUNIT_SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all

$(KUNIT_OBJS): $(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(LHPF_CFLAGS) $(CPPFLAGS) $(CFLAGS) -O1 $(KUNIT_SANITIZE) -MMD -MP -c -o $@ $<

$(BUILD)/testbin/lhpf-kunit: $(KUNIT_OBJS)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(KUNIT_SANITIZE) $(LDFLAGS) -o $@ $^

# The same suites on a core that never takes an absorbing path.
KUNIT_MUTANT := $(BUILD)/kunit/mutant

$(KUNIT_MUTANT)/core.o: kunit/core.c kunit/core.h $(shell find include/lhpf include/uapi -name "*.h")
	@mkdir -p $(@D)
	cp -r include/lhpf include/uapi $(@D)/
	sed -i 's/^\(#define LHPF_ABSORB\)\s.*/\1 0/' $(@D)/lhpf/match/paths.h
	$(CC) -I$(@D) $(LHPF_CFLAGS) $(CPPFLAGS) -O1 -c -o $@ $<

$(BUILD)/testbin/lhpf-kunit-mutant: $(KUNIT_MUTANT)/core.o $(filter-out %/core.o,$(KUNIT_OBJS))
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(KUNIT_SANITIZE) $(LDFLAGS) -o $@ $^

TEST_PROGS += $(BUILD)/testbin/lhpf-kunit $(BUILD)/testbin/lhpf-kunit-mutant

.PHONY: soak-core
soak-core: $(BUILD)/testbin/lhpf-kunit
	BUILD=$(BUILD) kunit/soak.sh $(FUZZ_SECONDS)

SOAK += soak-core

-include $(wildcard $(KUNIT_OBJS:.o=.d))
