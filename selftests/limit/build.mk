# SPDX-License-Identifier: GPL-2.0
# The tests of lhpfctl limit that are too slow, and need too much, for make test.

.PHONY: test-limit

test-limit: ## test lhpfctl limit with Debian's Docker and with WireGuard, in guests (slow)
	@scripts/deps.sh test
	@$(SUBMAKE) $(BUILD)/tc/q_lhpf.so $(BUILD)/bin/lhpfctl
	@selftests/limit/real.sh $(TESTS)
