#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: kernel.sh [--cached | --offered | --refresh] 6.1|6.12|debug|source
#
# Print the cache directory of a test kernel, after making it if need be.
# Packages are unpacked there and never installed. A kernel's directory holds
# image, release, modules/, build/ and initramfs.cpio; that of "source" holds
# the kernel's scripts/ and tools/testing/.
#
#   --cached    fetch nothing, and fail if it is not there yet
#   --offered   only say, by the exit status, whether it can be had here
#   --refresh   take the distribution's newest version, not the cached one
set -euo pipefail
shopt -s nullglob inherit_errexit
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

SOURCE_PACKAGE=linux-source-6.12

# The modules kept of a stock kernel. With all 4000, depmod takes many seconds.
KEPT_MODULES='/kernel/(lib|crypto|fs/(9p|netfs|fscache|overlayfs)'
KEPT_MODULES+='|net/(sched|core|bridge|802|8021q|llc|ipv4|ipv6|netfilter'
KEPT_MODULES+='|netlink|packet|unix|psample|9p)|drivers/virtio'
KEPT_MODULES+='|drivers/net/(bonding|ipvlan|vxlan|netdevsim))/'
KEPT_MODULES+='|/drivers/net/[^/]*\.ko|/virtio_console\.ko'
BOOT_MODULES=(virtio_pci virtio_console 9pnet_virtio 9p overlay)

# Package lists of our own: fresh even where the host's are stale, without root.
apt_options=(-o "Dir::State::Lists=$CACHE/apt/lists" -o "Dir::Cache=$CACHE/apt"
	-o "APT::Sandbox::User=$(id -un)" -o Acquire::Languages=none)

update_lists() (
	command -v apt-get >/dev/null ||
		die "the test kernels are Debian packages, and this is not Debian." \
			"Run this in a Debian 12 or 13 container; it needs no privileges."
	[ "$(dpkg --print-architecture)" = amd64 ] ||
		die "guests run the host's programs, so the host must be amd64"
	lock "$CACHE/apt.lock" "the package lists"
	mkdir -p "$CACHE/apt/lists/partial"
	[ -z "$(find "$CACHE/apt" -maxdepth 1 -name updated -mmin -60)" ] || return 0
	# One broken source among several need not stop us.
	if apt-get "${apt_options[@]}" -qq update >&2; then
		touch "$CACHE/apt/updated"
	fi
)

dependencies() {
	LC_ALL=C apt-cache "${apt_options[@]}" depends "$@" 2>/dev/null |
		sed -n 's/^ *Depends: //p' || true
}

# The release that the distribution offers of a series: 6.1.0-59-amd64 for 6.1.
offered_release() {
	dependencies "linux-image-$1-amd64" linux-image-amd64 |
		sed -n "s/^linux-image-\(${1/./\\.}\..*\)/\1/p" | sed -n 1p
}

# unpack DIRECTORY PACKAGE...
unpack() (
	local deb

	mkdir -p "$1"
	cd "$1"
	shift
	say "Downloading into $CACHE: $*"
	apt-get "${apt_options[@]}" -qq download "$@" >&2
	for deb in *.deb; do
		dpkg-deb -x "$deb" .
		rm "$deb"
	done
)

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
	local release module n=10

	release=$(cat "$new/release")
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

make_stock() {
	local release packages headers

	release=$(offered_release "$name")
	[ -n "$release" ] || die "this distribution does not offer Linux $name" \
		"(Debian 12 has 6.1 and 6.12; Debian 13 has 6.12)"
	dest=$CACHE/$name-$release
	[ ! -d "$dest" ] || return 0
	mapfile -t packages < <(dependencies "linux-headers-$release" |
		grep -E '^linux-(headers|kbuild)-')
	unpack "$new/headers" "linux-headers-$release" "${packages[@]}"
	unpack "$new/tmp" "linux-image-$release"

	headers=headers/usr/src/linux-headers-$release
	sed -i "s|/usr/src/|$dest/headers&|" "$new/$headers/Makefile"
	rm -f "$new/$headers/vmlinux" # with it, building a module needs pahole
	ln -s "$headers" "$new/build"

	extract_vmlinux "$new/tmp/boot/vmlinuz-$release" >"$new/image"
	mv "$(find "$new/tmp" -type d -path "*/lib/modules/$release")" "$new/modules"
	rm -f "$new/modules/build" "$new/modules/source"
	find "$new/modules" -name '*.ko*' | grep -Ev "$KEPT_MODULES" | xargs -d '\n' rm
	find "$new/modules" -type d -empty -delete
	find "$new/modules" -name '*.ko.xz' -exec xz -d {} +
	echo "$release" >"$new/release"
	make_initramfs
}

make_source() {
	local version

	version=$(apt-cache "${apt_options[@]}" show --no-all-versions \
		"$SOURCE_PACKAGE" 2>/dev/null | sed -n 's/^Version: //p') || true
	[ -n "$version" ] || die "this distribution does not offer $SOURCE_PACKAGE"
	dest=$CACHE/source-${version//[^0-9A-Za-z.-]/_}
	[ ! -d "$dest" ] || return 0
	unpack "$new/tmp" "$SOURCE_PACKAGE"
	mv "$new/tmp/usr/src/$SOURCE_PACKAGE.tar.xz" "$new/linux.tar.xz"
	tar -xf "$new/linux.tar.xz" -I 'xz -T0' -C "$new" --strip-components=1 \
		"$SOURCE_PACKAGE"/{scripts,tools/testing/{kunit,selftests/tc-testing}}
}

make_debug() {
	local source

	source=$("$0" ${mode:+"$mode"} source)
	dest=$CACHE/$key-${source##*/source-}
	[ ! -d "$dest" ] || return 0
	say "Building the debug kernel, once: 10 to 15 minutes on two cores"
	"$TOP/scripts/debug-kernel.sh" "$source/linux.tar.xz" \
		"$CACHE/work-${dest##*/}" "$new" >&2
	make_initramfs
	rm -rf "$CACHE/work-${dest##*/}"
}

newest_cached() {
	local found=("$CACHE/$key"-*)

	((${#found[@]})) && printf '%s\n' "${found[@]}" | sort -V | tail -n 1
}

mode=
[[ ${1:-} != --* ]] || { mode=$1; shift; }
[[ $# = 1 && $mode =~ ^(|--cached|--offered|--refresh)$ ]] || die "$(usage)"
[[ $CACHE != *[[:space:]:]* ]] ||
	die "kbuild cannot work in '$CACHE'; set LHPF_CACHE to a path without spaces or colons"
name=$1 key=$1 maker=make_$1
case $name in
[0-9]*.[0-9]*) maker=make_stock ;;
source) ;;
debug) key=debug-$(grep -E '^(# )?CONFIG_' "$TOP/tools/vm/debug.config" |
	LC_ALL=C sort | sha256sum | cut -c1-12) ;;
*) die "unknown kernel '$name': choose 6.1, 6.12 or debug" ;;
esac

case $mode in
--cached)
	newest_cached
	exit
	;;
--offered)
	[[ $maker = make_stock && -z $(newest_cached) ]] || exit 0
	update_lists
	[ -n "$(offered_release "$name")" ]
	exit
	;;
'') ! newest_cached || exit 0 ;;
esac

lock "$CACHE/$name.lock" "kernel $name"
[ -n "$mode" ] || ! newest_cached || exit 0
update_lists
# Renamed only when complete, so an interrupted run leaves nothing half made.
new=$CACHE/new-$name
rm -rf "$new"
mkdir "$new"
$maker
rm -rf "$new/tmp"
if [ -d "$dest" ]; then rmdir "$new"; else mv "$new" "$dest"; fi
echo "$dest"
