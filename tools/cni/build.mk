# SPDX-License-Identifier: GPL-2.0
# Builds the CNI plugin.

CNI_OBJS := $(patsubst tools/cni/%.c,$(BUILD)/cni/objects/%.o,$(wildcard tools/cni/*.c))
# Named here, since this file may be read before tools/ctl/build.mk.
CNI_SHARED := $(patsubst tools/ctl/%.c,$(BUILD)/ctl/%.o,$(wildcard tools/ctl/*/*.c)) \
	$(BUILD)/tc/options.o $(BUILD)/tc/units.o

CNI_PACKAGES := json-c libnl-route-3.0 libnl-3.0
CNI_CFLAGS = -iquote tools/ctl $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I $(CNI_PACKAGES)))
LINT_CFLAGS += -isystem /usr/include/json-c

$(BUILD)/cni/objects/%.o: tools/cni/%.c VERSION
	@mkdir -p $(@D)
	@$(PKG_CONFIG) --exists $(CNI_PACKAGES) || { \
		echo 'The CNI plugin needs the headers of json-c and libnl-route-3: run "make deps".' >&2; \
		exit 2; }
	$(CC) $(LHPF_CFLAGS) $(CNI_CFLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# From an archive, the linker takes only those parts of lhpfctl that are called.
$(BUILD)/cni/objects/ctl.a: $(CNI_SHARED)
	@mkdir -p $(@D)
	@rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/cni/lhpf: $(CNI_OBJS) $(BUILD)/cni/objects/ctl.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs $(CNI_PACKAGES))

USERSPACE += $(BUILD)/cni/lhpf

-include $(CNI_OBJS:.o=.d)

lab-programs: $(BUILD)/cni/lhpf
