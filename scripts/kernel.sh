#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: kernel.sh [--cached | --refresh] NAME
#
# Print the cache directory of a test kernel, after making it if need be.
# Packages are unpacked there and never installed.
#
#   6.1, 6.12   the distribution's: image, release, modules/, initramfs.cpio,
#               and build/ to build modules against
#   latest      the newest of Debian 13's backports; its compiler and
#               Debian 13's tc are under headers/usr/
#   debug       6.12 with sanitizers, built here
#   i386, arm64 only build/: Debian 12's 6.1 for i386, the latest for arm64
#   source      the scripts/ and tools/testing/ of 6.12
#   drivers     6.12's modules for the cards that tools/vm/run can emulate
#
#   --cached    fetch nothing, and fail if it is not there yet
#   --refresh   take the newest version on offer, not the cached one
#
# The exit status is 3 if the kernel is not on offer or cannot be downloaded.
set -euo pipefail
shopt -s nullglob inherit_errexit
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=scripts/archive.sh
. "$TOP/scripts/archive.sh"

SOURCE_PACKAGE=linux-source-6.12
BACKPORTS=(trixie trixie-backports)

# The modules kept of a stock kernel. With all 4000, depmod takes many seconds.
KEPT_MODULES='/kernel/(lib|(arch/x86/)?crypto|fs/(9p|netfs|fscache|overlayfs)'
KEPT_MODULES+='|net/(sched|core|bridge|802|8021q|llc|ipv4|ipv6|netfilter'
KEPT_MODULES+='|netlink|packet|unix|psample|9p|tls|xfrm)|drivers/virtio'
KEPT_MODULES+='|drivers/net/(bonding|ipvlan|vxlan|netdevsim|wireguard))/'
KEPT_MODULES+='|/drivers/net/[^/]*\.ko|/virtio_console\.ko'
BOOT_MODULES=(virtio_pci virtio_console 9pnet_virtio 9p overlay)

# offered_release SERIES METAPACKAGE...: 6.1.0-59-amd64, say, for 6.1.
offered_release() {
	dependencies "${@:2}" |
		sed -n "s/^linux-headers-\($1\.[^:]*\).*/\1/p" | sed -n 1p | grep . ||
		unavailable "apt's sources do not offer Linux $name, or cannot be reached"
}

# An emulated guest takes seconds to decompress itself, so boot the ELF file.
extract_vmlinux() {
	local sectors offset length decompress=zstd

	sectors=$(od -An -tu1 -j $((0x1f1)) -N1 "$1")
	read -r offset length < <(od -An -tu4 -j $((0x248)) -N8 "$1")
	offset=$((offset + (sectors + 1) * 512))
	[ "$(od -An -tx1 -j "$offset" -N1 "$1")" != " fd" ] || decompress=xz
	# The payload ends with four bytes that give its size.
	dd if="$1" iflag=skip_bytes,count_bytes skip="$offset" \
		count=$((length - 4)) bs=1M status=none | "$decompress" -dc
}

# Busybox, and the modules that reach the host's files, numbered in load order.
make_initramfs() (
	local module n=10

	unpack "$new/tmp/busybox" busybox-static
	cd "$new/tmp"
	mkdir -p lib/modules initramfs/modules
	ln -s "$new/modules" "lib/modules/$release"
	depmod -b . "$release"
	find busybox -path '*/bin/busybox' -exec cp {} initramfs/ \;
	modprobe -C /dev/null -d "$PWD" -S "$release" --show-depends \
		-a "${BOOT_MODULES[@]}" | awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
		while read -r module; do
			cp "$module" "initramfs/modules/$((n++)).ko"
		done
	cd initramfs
	find . | cpio --quiet -o -H newc -R 0:0 >"$new/initramfs.cpio"
)

# add_headers ARCHITECTURE: those of $release, with kbuild's programs for the host.
add_headers() {
	local packages headers=headers/usr/src/linux-headers-$release

	mapfile -t packages < <(dependencies "linux-headers-$release:$1" |
		sed -En 's/^(linux-(headers|kbuild)-[^:]*).*/\1/p; /^linux-base-[0-9]/p')
	unpack "$new/headers" "linux-headers-$release:$1" "${packages[@]}"
	sed -i "s|/usr/src/|$dest/headers&|" "$new/$headers/Makefile"
	rm -f "$new/$headers/vmlinux" # with it, building a module needs pahole
	ln -s "$headers" "$new/build"
	echo "$release" >"$new/release"
}

# add_toolchain ARCHITECTURE TRIPLET PACKAGE...: what built $release, and more.
add_toolchain() {
	local wanted packages

	"$TOP/scripts/deps.sh" kernels >&2
	wanted=$(dependencies "linux-headers-$release:$1" |
		sed -En "s/^(gcc-[0-9]+).*/\1-$2/p; s/^(linux-kbuild-[^:]*).*/\1/p")
	# shellcheck disable=SC2086 # one package a word
	packages=$(closure $wanted "${@:3}" | grep -v '^linux-')
	# shellcheck disable=SC2086
	unpack "$new/headers" $packages
	relocate "$new/headers" "$dest/headers"
}

# add_image PACKAGE...
add_image() {
	unpack "$new/tmp" "$@"
	extract_vmlinux "$(find "$new/tmp" -type f -name 'vmlinuz*' -size +1M)" >"$new/image"
	mv "$(find "$new/tmp" -type d -path "*/lib/modules/$release")" "$new/modules"
	rm -f "$new/modules"/{build,source,vmlinuz*}
	find "$new/modules" -name '*.ko*' | grep -Ev "$KEPT_MODULES" | xargs -d '\n' rm
	find "$new/modules" -type d -empty -delete
	find "$new/modules" -name '*.ko.xz' -exec xz -d {} +
	make_initramfs
}

# find_release SERIES METAPACKAGE...: set $release and $dest.
find_release() {
	release=$(offered_release "$@")
	dest=$CACHE/$key-$release
}

make_stock() {
	open_distribution
	find_release "${name/./\\.}" "linux-headers-$name-amd64" linux-headers-amd64
	[ ! -d "$dest" ] || return 0
	add_headers amd64
	add_image "linux-image-$release"
}

make_latest() {
	open_suites "$name" amd64 "${BACKPORTS[@]}"
	find_release '[0-9]*' linux-headers-amd64
	[ ! -d "$dest" ] || return 0
	add_headers amd64
	add_toolchain amd64 x86-64-linux-gnu iproute2
	add_image linux-{binary,base,modules}-"$release"
}

make_arm64() {
	open_suites "$name" arm64 "${BACKPORTS[@]}"
	find_release '[0-9]*' linux-headers-arm64:arm64
	[ ! -d "$dest" ] || return 0
	add_headers arm64
	add_toolchain arm64 aarch64-linux-gnu
}

# Debian 13 has no kernel for i386. The host's gcc can build for it.
make_i386() {
	open_suites "$name" i386 bookworm
	find_release '6\.1' linux-headers-686-pae:i386
	[ ! -d "$dest" ] || return 0
	add_headers i386
	echo 'override CROSS_COMPILE =' >>"$new/build/.kernelvariables"
	echo 'CC = gcc' >>"$new/build/.kernelvariables"
}

make_source() {
	local version

	open_distribution
	version=$(apt-cache "${apt_options[@]}" show --no-all-versions \
		"$SOURCE_PACKAGE" 2>/dev/null | sed -n 's/^Version: //p') || true
	[ -n "$version" ] || unavailable "this distribution does not offer $SOURCE_PACKAGE"
	dest=$CACHE/source-${version//[^0-9A-Za-z.-]/_}
	[ ! -d "$dest" ] || return 0
	unpack "$new/tmp" "$SOURCE_PACKAGE"
	mv "$new/tmp/usr/src/$SOURCE_PACKAGE.tar.xz" "$new/linux.tar.xz"
	tar -xf "$new/linux.tar.xz" -I 'xz -T0' -C "$new" --strip-components=1 \
		"$SOURCE_PACKAGE"/{scripts,tools/testing/{kunit,selftests/tc-testing}}
}

make_drivers() {
	dest=$CACHE/drivers-$release
	[ ! -d "$dest" ] || return 0
	open_distribution
	dependencies "linux-image-$release" | grep . >/dev/null ||
		unavailable "Linux $release is no longer on offer; run $0 --refresh 6.12"
	unpack "$new/tmp" "linux-image-$release"
	find "$new/tmp" \( -name 'e1000e.ko*' -o -name 'vmxnet3.ko*' \) -exec mv -t "$new" {} +
	find "$new" -maxdepth 1 -name '*.xz' -exec xz -d {} +
}

make_debug() {
	local source

	source=$("$0" ${mode:+"$mode"} source)
	dest=$CACHE/$key-${source##*/source-}
	[ ! -d "$dest" ] || return 0
	"$TOP/scripts/deps.sh" kernels >&2
	open_distribution
	say "Building the debug kernel, once: 10 to 15 minutes on two cores"
	"$TOP/scripts/debug-kernel.sh" "$source/linux.tar.xz" \
		"$CACHE/work-${dest##*/}" "$new" >&2
	release=$(cat "$new/release")
	make_initramfs
	rm -rf "$CACHE/work-${dest##*/}"
}

newest_cached() {
	local found=("$CACHE/$key"-*)

	((${#found[@]})) && printf '%s\n' "${found[@]}" | sort -V | tail -n 1
}

mode=
[[ ${1:-} != --* ]] || { mode=$1; shift; }
[[ $# = 1 && $mode =~ ^(|--cached|--refresh)$ ]] || die "$(usage)"
[[ $CACHE != *[[:space:]:]* ]] ||
	die "kbuild cannot work in '$CACHE'; set LHPF_CACHE to a path without spaces or colons"
name=$1 key=$1 maker=make_$1
# A key holds what the result depends on, so that a change makes it anew.
case $name in
[0-9]*.[0-9]*) maker=make_stock ;&
latest) key+=_$(sha256sum <<<"$KEPT_MODULES" | cut -c1-6) ;;
i386 | arm64 | source) ;;
drivers)
	stock=$("$0" ${mode:+"$mode"} 6.12)
	release=$(cat "$stock/release")
	key+=-${release%-amd64}
	;;
debug) key=debug-$(grep -E '^(# )?CONFIG_' "$TOP/tools/vm/debug.config" |
	LC_ALL=C sort | sha256sum | cut -c1-12) ;;
*) die "unknown kernel '$name': choose 6.1, 6.12, latest or debug" ;;
esac

case $mode in
--cached)
	newest_cached
	exit
	;;
'') ! newest_cached || exit 0 ;;
esac

lock "$CACHE/$name.lock" "kernel $name"
[ -n "$mode" ] || ! newest_cached || exit 0
# Renamed only when complete, so an interrupted run leaves nothing half made.
new=$CACHE/new-$name
rm -rf "$new"
mkdir "$new"
$maker
rm -rf "$new/tmp"
if [ -d "$dest" ]; then rmdir "$new"; else mv "$new" "$dest"; fi
echo "$dest"
