# SPDX-License-Identifier: GPL-2.0
# The targets for building, testing and linting; each part adds a build.mk.
#
# "## text" after a target is its line in "make help".

VERSION := $(shell cat VERSION)
BUILD ?= build
KDIR ?= /lib/modules/$(shell uname -r)/build
KERNEL ?= 6.12
SOAK_SECONDS ?= 1800
FUZZ_SECONDS ?= 120
SEED ?= $(shell date +%s)
CFLAGS ?= -O2 -g
LHPF_CFLAGS := -std=gnu11 -Wall -Wextra -D_GNU_SOURCE -Iinclude \
	-DLHPF_VERSION='"$(VERSION)"'

ifneq ($(words $(BUILD)),1)
$(error make cannot build in '$(BUILD)'; give BUILD a path without spaces)
endif
export BUILD
export PYTHONPATH := $(CURDIR)/tools/lib:$(CURDIR)/tools/lab:$(CURDIR)/selftests

# Packages are installed first, and only then does a second make look for them.
SUBMAKE = $(MAKE) -s --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))
# No globbing, since TESTS may hold wildcards.
RUN_TESTS := set -f; /usr/bin/python3 scripts/run_tests.py

.DEFAULT_GOAL := help
.DELETE_ON_ERROR:

# Each part adds its programs to USERSPACE (for users) or TEST_PROGS, the long
# forms of its tests to SOAK, and what clang-tidy needs to LINT_CFLAGS.
include $(filter-out $(BUILD)/%,$(wildcard */build.mk */*/build.mk))

.PHONY: help deps userspace module test-programs vm test test-kernels test-all \
	quick soak coverage lint clean

help:
	@echo 'Targets:'
	@sed -n 's/^\([a-z][a-z-]*\):.*## */\1\t/p' $(MAKEFILE_LIST) | sort | \
		awk -F'\t' '{ printf "  %-14s%s\n", $$1, $$2 }'
	@echo 'Start with "make demo". Only "make install" touches this machine'"'"'s kernel modules.'

deps: ## install the Debian packages that the build needs
	@scripts/deps.sh build

userspace: $(USERSPACE) ## build q_lhpf.so, lhpf-sim and lhpfctl

module: ## build sch_lhpf.ko for the running kernel, or for KDIR
	@test -e '$(KDIR)/Makefile' || { \
		echo 'No kernel headers in $(KDIR): install linux-headers-$(shell uname -r), or set KDIR.' >&2; \
		exit 2; }
	@test $(words $(CURDIR)) = 1 || { \
		echo 'kbuild cannot build in a path with spaces: move this directory.' >&2; \
		exit 2; }
	$(MAKE) -C '$(KDIR)' M='$(CURDIR)' modules

test-programs: $(USERSPACE) $(TEST_PROGS)

vm: ## open a shell in a guest with lhpf loaded (KERNEL=6.1|6.12|latest|debug)
	@scripts/deps.sh demo
	@$(SUBMAKE) userspace
	@tools/vm/run --kernel '$(KERNEL)' --out $(BUILD)/vm-out

define prepare-tests
	@scripts/deps.sh test
	@echo 'Building the programs and the tests'
	+@$(SUBMAKE) test-programs
endef

test: ## run the host's tests and those of one stock kernel (TESTS='NAME...' picks some)
	$(prepare-tests)
	@$(RUN_TESTS) --suite stock $(TESTS)

test-kernels: ## run the rest: KUnit, sanitizers, other kernels and architectures
	@scripts/deps.sh test kernels
	$(prepare-tests)
	@$(RUN_TESTS) --suite kernels $(TESTS)

test-all: ## run both test and test-kernels, with one total
	@scripts/deps.sh test kernels
	$(prepare-tests)
	@$(RUN_TESTS) $(TESTS)

quick: ## run the everyday subset of the tests
	$(prepare-tests)
	@$(RUN_TESTS) --quick $(TESTS)

# 10,000 reconfigurations in 30 minutes; a slow host takes longer over them.
soak: ## churn under traffic for SOAK_SECONDS, then run each fuzzer for FUZZ_SECONDS
	$(prepare-tests)
	tools/vm/run --kernel debug --smp 2 --out $(BUILD)/soak \
		--timeout $$(($(SOAK_SECONDS) * 3 + 600)) -- \
		selftests/stress/churn.py --seconds $(SOAK_SECONDS) \
		--reconfigurations $$(($(SOAK_SECONDS) * 50 / 9)) --seed $(SEED)
	tools/vm/run --kernel debug --timeout 3600 --env FUZZ_ROUNDS=$$(($(FUZZ_SECONDS) * 30)) \
		-- selftests/stress/abuse.py random_attributes
	$(if $(SOAK),@$(MAKE) --no-print-directory $(SOAK))

coverage: ## measure the module's line coverage in the guest; fails under 95 %
	$(prepare-tests)
	@export LHPF_GCOV=1; $(RUN_TESTS) --where debug --logs $(BUILD)/coverage
	@/usr/bin/python3 scripts/coverage_report.py $(BUILD)/kmod/debug-gcov $(BUILD)/coverage

lint: ## run the linters (FILES='PATH...' picks files or directories)
	@scripts/deps.sh lint
	@scripts/lint.sh --cflags $(LHPF_CFLAGS) $(LINT_CFLAGS) -- $(FILES)

clean: ## remove what was built, but not the cached kernels
	@case '$(CURDIR)/' in '$(patsubst %/,%,$(abspath $(BUILD)))'/*) \
		echo 'BUILD=$(BUILD) holds the sources, and will not be removed.' >&2; exit 2;; esac
	rm -rf $(BUILD) .mypy_cache
	rm -f *.o *.ko *.mod *.mod.c .*.o .*.cmd .*.d Module.symvers modules.order
	find src \( -name '*.o' -o -name '.*.cmd' -o -name '.*.d' \) -delete
	find . -name __pycache__ -type d -prune -exec rm -r {} +
