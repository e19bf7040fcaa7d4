# SPDX-License-Identifier: GPL-2.0
# The CNI plugin's shim, and its tests that are too slow, or need too much, for make test.

$(BUILD)/testbin/kill_step.so: selftests/cni/kill_step.c
	@mkdir -p $(@D)
	$(CC) $(LHPF_CFLAGS) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -shared -fPIC -o $@ $< -ldl

TEST_PROGS += $(BUILD)/testbin/kill_step.so

.PHONY: test-cni

test-cni: ## test the CNI plugin with Debian's containerd and with 254 pods, in guests (slow)
	@scripts/deps.sh test
	@$(SUBMAKE) userspace
	@selftests/cni/real.sh $(TESTS)
