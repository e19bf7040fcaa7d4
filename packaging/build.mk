# SPDX-License-Identifier: GPL-2.0
# The targets that install, uninstall and package.

PREFIX ?= /usr/local

# In the environment, paths need no quoting.
install-tools install-module install-dkms uninstall: export DESTDIR := $(DESTDIR)
install-tools uninstall: export PREFIX := $(PREFIX)
install-module: export KDIR := $(KDIR)

.PHONY: install install-tools install-module install-dkms uninstall deb

# Both are built before either is installed.
install: userspace module ## install the module and the tools (DESTDIR, PREFIX, KDIR)
	@$(MAKE) -s --no-print-directory install-tools install-module

install-tools: userspace ## install all but the module
	@packaging/install.sh tools

install-module: module
	@packaging/install.sh module

install-dkms: ## hand the module to DKMS, which rebuilds it for each new kernel
	@packaging/install.sh dkms

uninstall: ## remove what the install targets installed
	@packaging/install.sh remove

deb: ## build the Debian packages, in build/deb
	@scripts/deps.sh deb
	@packaging/deb.sh
