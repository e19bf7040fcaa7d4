# SPDX-License-Identifier: GPL-2.0
# lhpfctl's fuzzer and shims, and the test of installing.

CTL_FUZZED := $(addprefix tools/ctl/,common/address common/memory common/text \
	netlink/filter_read netlink/hooks netlink/kernel netlink/reply netlink/snapshot \
	view/format_json view/format_prometheus view/format_table view/frame \
	view/host_list view/matrix view/names view/view) tc/options tc/units

$(BUILD)/testbin/fuzz-lhpfctl: selftests/ctl/fuzz_replies.c $(CTL_FUZZED:=.c) \
		$(wildcard tools/ctl/*/*.h tc/*.h)
	@mkdir -p $(@D)
	clang $(LHPF_CFLAGS) $(CTL_CFLAGS) -O1 -g -fsanitize=fuzzer,address,undefined \
		-fno-sanitize-recover=all -o $@ $(filter %.c,$^) $(CTL_LIBS)

CTL_SHIMS := $(BUILD)/testbin/fail_step.so $(BUILD)/testbin/ovs_kind.so

$(CTL_SHIMS): $(BUILD)/testbin/%.so: selftests/ctl/%.c
	@mkdir -p $(@D)
	$(CC) $(LHPF_CFLAGS) $(CTL_CFLAGS) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -shared -fPIC -o $@ $< -ldl

TEST_PROGS += $(BUILD)/testbin/fuzz-lhpfctl $(CTL_SHIMS)

.PHONY: fuzz-lhpfctl test-install

fuzz-lhpfctl: $(BUILD)/testbin/fuzz-lhpfctl
	selftests/ctl/test_fuzz.py $(FUZZ_SECONDS)

SOAK += fuzz-lhpfctl

test-install: ## install the packages and a clone inside guests, use and remove them (slow)
	@scripts/deps.sh test deb
	@$(SUBMAKE) userspace deb
	@selftests/ctl/install.sh
