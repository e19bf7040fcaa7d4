# SPDX-License-Identifier: GPL-2.0

VERSION := $(shell cat VERSION)
BUILD ?= build
CFLAGS ?= -O2 -g
LHPF_CFLAGS := -std=gnu11 -Wall -Wextra -D_GNU_SOURCE -Iinclude \
	-DLHPF_VERSION='"$(VERSION)"'

.DEFAULT_GOAL := userspace

# Each part adds its programs to USERSPACE (for users) or TEST_PROGS.
include $(wildcard */build.mk */*/build.mk)

.PHONY: userspace
userspace: $(USERSPACE)
