#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: debug-kernel.sh SOURCE.tar.xz WORK DEST
#
# Build the sanitizer kernel in WORK, and put its image, its modules and what
# other modules are built against in DEST. An interrupted build resumes.
# scripts/kernel.sh calls this and caches the result.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

[ $# = 3 ] || die "$(usage)"
tarball=$1 work=$2 dest=$3
config=$TOP/tools/vm/debug.config

# Instrument only what touches a qdisc, its packets and its timer. The build is
# shorter, and an emulated guest starts programs much sooner. Modules built
# against this kernel are always instrumented.
# shellcheck disable=SC2016 # make expands it, in each directory
instrument='$(if $(filter net/% drivers/net/% lib/% kernel/time/%,$(obj)/),,n)'

# Tests run meanwhile, and have timeouts.
kmake() {
	env -u MAKEFLAGS -u CFLAGS -u CPPFLAGS -u LDFLAGS \
		KBUILD_BUILD_USER=lhpf KBUILD_BUILD_HOST=lhpf \
		nice make -j"$(nproc)" "$@"
}

configure() {
	local option

	kmake tinyconfig
	scripts/kconfig/merge_config.sh -m .config "$config"
	kmake olddefconfig
	while read -r option; do
		grep -qxF "$option" .config ||
			die "$option, from $config, did not take effect"
	done < <(grep '^CONFIG_' "$config")
}

progress() {
	local line files=0 next=$((SECONDS + 30))

	while read -r line; do
		[[ $line != CC* ]] || files=$((files + 1))
		((SECONDS >= next)) || continue
		say "  debug kernel: $files of about 1400 files, $SECONDS s"
		next=$((SECONDS + 30))
	done
}

if [ ! -e "$work/unpacked" ]; then
	rm -rf "$work"
	mkdir -p "$work"
	tar -xf "$tarball" -I 'xz -T0' -C "$work" --strip-components=1 \
		--exclude='*/drivers/gpu/drm/amd/include'
	touch "$work/unpacked"
fi
cd "$work"
configure >build.log
kmake KASAN_SANITIZE="$instrument" UBSAN_SANITIZE="$instrument" \
	bzImage modules 2>&1 | tee -a build.log | progress ||
	die "the build failed; see $work/build.log"

release=$(cat include/config/kernel.release)
kmake INSTALL_MOD_PATH="$dest" modules_install >>build.log
srctree=. SRCARCH=x86 CC=gcc HOSTCC=gcc \
	scripts/package/install-extmod-build "$dest/build"
cp .config "$dest/build/"
cp arch/x86/boot/bzImage "$dest/image"
cp vmlinux "$dest/"
mv "$dest/lib/modules/$release" "$dest/modules"
rm -r "${dest:?}/lib" "$dest/modules/build"
echo "$release" >"$dest/release"
