# SPDX-License-Identifier: GPL-2.0
# Builds lhpfctl.

CTL_OBJS := $(patsubst tools/ctl/%.c,$(BUILD)/ctl/%.o,$(wildcard tools/ctl/*.c tools/ctl/*/*.c))

# Asked only when used, so that "make deps" and "make help" need no libnl.
PKG_CONFIG ?= pkg-config
CTL_PACKAGES := libnl-route-3.0 libnl-3.0 ncurses
CTL_CFLAGS = -iquote tools/ctl $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I $(CTL_PACKAGES)))
CTL_LIBS = $(shell $(PKG_CONFIG) --libs $(CTL_PACKAGES)) -ldl
LINT_CFLAGS += -iquote tools/ctl -isystem /usr/include/libnl3

$(BUILD)/ctl/%.o: tools/ctl/%.c VERSION
	@mkdir -p $(@D)
	@$(PKG_CONFIG) --exists $(CTL_PACKAGES) || { \
		echo 'lhpfctl needs pkg-config and the headers of libnl-route-3 and ncurses: run "make deps".' >&2; \
		exit 2; }
	$(CC) $(LHPF_CFLAGS) $(CTL_CFLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# Named here, since this file may be read before tc/build.mk.
$(BUILD)/bin/lhpfctl: $(CTL_OBJS) $(BUILD)/tc/options.o $(BUILD)/tc/units.o
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(CTL_LIBS)

USERSPACE += $(BUILD)/bin/lhpfctl

-include $(CTL_OBJS:.o=.d)
