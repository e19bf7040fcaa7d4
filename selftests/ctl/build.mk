# SPDX-License-Identifier: GPL-2.0

.PHONY: test-install

test-install: ## install the packages and a clone inside guests, use and remove them (slow)
	@scripts/deps.sh test deb
	@$(SUBMAKE) userspace deb
	@selftests/ctl/install.sh
