# SPDX-License-Identifier: GPL-2.0
# The suites in user space. Kbuild, beside this file, makes them a module.

include src/core.mk

KUNIT_SOURCES := $(filter-out kunit/module.c %.mod.c,$(wildcard kunit/*.c)) kunit/native/main.c
KUNIT_CORE := $(patsubst %,$(BUILD)/src/%.o,$(call lhpf-core,.))
KUNIT_OBJS := $(KUNIT_SOURCES:%.c=$(BUILD)/%.o) $(KUNIT_CORE)
KUNIT_SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all

$(KUNIT_OBJS): $(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(LHPF_CFLAGS) $(CPPFLAGS) $(CFLAGS) -DLHPF_DEBUG -O1 $(KUNIT_SANITIZE) -MMD -MP -c -o $@ $<

$(BUILD)/testbin/lhpf-kunit: $(KUNIT_OBJS)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(KUNIT_SANITIZE) $(LDFLAGS) -o $@ $^

# The same suites on a core that never takes an absorbing path.
KUNIT_MUTANT := $(BUILD)/kunit/mutant
KUNIT_MUTATED := $(patsubst %,src/%.c,$(filter match/%,$(call lhpf-core,.)))

$(KUNIT_MUTANT)/match.o: $(KUNIT_MUTATED) $(wildcard src/match/*.h include/lhpf/*.h include/uapi/*.h)
	rm -rf $(@D) && mkdir -p $(@D)/src
	cp -r src/match $(@D)/src/
	sed -i 's/^\(#define LHPF_ABSORB\)\s.*/\1 0/' $(@D)/src/match/paths.h
	$(CC) $(LHPF_CFLAGS) $(CPPFLAGS) -O1 -r -o $@ $(KUNIT_MUTATED:%=$(@D)/%)

$(BUILD)/testbin/lhpf-kunit-mutant: $(KUNIT_MUTANT)/match.o \
		$(filter-out $(BUILD)/src/match/%,$(KUNIT_OBJS))
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(KUNIT_SANITIZE) $(LDFLAGS) -o $@ $^

TEST_PROGS += $(BUILD)/testbin/lhpf-kunit $(BUILD)/testbin/lhpf-kunit-mutant

.PHONY: soak-core
soak-core: $(BUILD)/testbin/lhpf-kunit
	BUILD=$(BUILD) kunit/soak.sh $(FUZZ_SECONDS)

SOAK += soak-core

-include $(wildcard $(KUNIT_OBJS:.o=.d))
