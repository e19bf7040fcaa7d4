#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: install.sh tools|module|dkms|remove
#
# The work of "make install" and its kin. The environment gives DESTDIR,
# PREFIX, KDIR, and optionally TCDIR, IPDIR and CNIDIR (the plugins' folders) and
# SYSCONFDIR.
set -euo pipefail
shopt -s nullglob inherit_errexit
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../scripts/lib.sh"
cd "$TOP"
umask 022

: "${DESTDIR:=}" "${PREFIX:=/usr/local}" "${SYSCONFDIR:=/etc}"
# Whatever PREFIX is: Debian's containerd looks nowhere else.
: "${CNIDIR:=/usr/lib/cni}"
VERSION=$(cat VERSION)
SOURCE_DIR=/usr/src/sch-lhpf-$VERSION
LAB_DIR=lib/lhpf-lab
unit=

# plugin_dir tc|ip: each looks in one folder whatever PREFIX is, and has it among
# its strings.
plugin_dir() {
	local path found

	path=$(command -v "$1") || die "$1 is missing: install iproute2, or set ${1^^}DIR"
	found=$(tr '\0' '\n' <"$path" | LC_ALL=C grep -aE "^(/[[:graph:]]*)?/lib[[:graph:]]*/$1/?$") ||
		die "cannot tell where $path looks for plugins: set ${1^^}DIR"
	found=${found%%$'\n'*}
	echo "${found%/}"
}

# each_tool ACTION: call ACTION MODE SOURCE DESTINATION for every file.
each_tool() {
	local share=$PREFIX/share tcdir ipdir file

	tcdir=${TCDIR:-$(plugin_dir tc)}
	ipdir=${IPDIR:-$(plugin_dir ip)}
	$1 644 "$BUILD/tc/link_lhpf.so" "$ipdir/link_lhpf.so"
	$1 644 "$BUILD/tc/q_lhpf.so" "$tcdir/q_lhpf.so"
	$1 755 "$BUILD/cni/lhpf" "$CNIDIR/lhpf"
	$1 644 tc/tc-lhpf.bash "$SYSCONFDIR/bash_completion.d/tc-lhpf"
	for file in lhpfctl lhpf-sim lhpf-lab; do
		$1 755 "$BUILD/bin/$file" "$PREFIX/bin/$file"
		$1 644 "packaging/$file.bash" "$share/bash-completion/completions/$file"
	done
	$1 644 "$unit" "$PREFIX/lib/systemd/system/lhpf.service"
	for file in Documentation/man/*.[1-8]; do
		$1 644 "$file" "$share/man/man${file##*.}/${file##*/}"
	done
}

install_tools() {
	local text file

	unit=$(mktemp)
	trap 'rm -f -- "$unit"' EXIT
	text=$(<packaging/lhpf.service.in)
	printf '%s\n' "${text//@BINDIR@/"$PREFIX/bin"}" >"$unit"
	each_tool put
	while read -r file; do
		put "$([ -x "$BUILD/$file" ] && echo 755 || echo 644)" "$BUILD/$file" "$PREFIX/$file"
	done < <(cd "$BUILD" && find "$LAB_DIR" -name __pycache__ -prune -o -type f -print |
		LC_ALL=C sort)
}

put() {
	install -D -m "$1" -- "$2" "$DESTDIR$3" ||
		die "cannot write $DESTDIR$3; run it with sudo, or set DESTDIR"
	echo "  INSTALL $DESTDIR$3"
}

prune() {
	[ ! -d "$1" ] || [ -L "$1" ] || rmdir --ignore-fail-on-non-empty -- "$1"
}

take() {
	local file=$DESTDIR$3

	[ -e "$file" ] || return 0
	rm -f -- "$file" || die "cannot remove $file; run it with sudo"
	echo "  REMOVE  $file"
	# Folders such as bin/ are the system's, even when empty.
	case ${file%/*} in
	*/tc | */ip | */cni | */man[1-8] | */extra | */bash_completion.d) prune "${file%/*}" ;;
	*/completions | */systemd/system) prune "${file%/*}" && prune "${file%/*/*}" ;;
	esac
}

# The packages have files at the same paths.
refuse_beside() {
	[ -z "$DESTDIR" ] || return 0
	[ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" != installed ] ||
		die "the package $1 owns these files; remove it with: apt purge $1"
}

index_modules() {
	[ -n "$DESTDIR" ] || depmod "$1"
}

install_module() {
	local release

	release=$(sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' "$KDIR/include/generated/utsrelease.h")
	put 644 sch_lhpf.ko "/lib/modules/$release/extra/sch_lhpf.ko"
	index_modules "$release"
	if [[ -z $DESTDIR && $release = "$(uname -r)" && -d /sys/module/sch_lhpf ]]; then
		say "The old module stays in use until: modprobe -r sch_lhpf"
	fi
}

install_dkms() {
	local file

	[ -n "$DESTDIR" ] || command -v dkms >/dev/null || die "dkms is missing: install it first"
	while read -r file; do
		put 644 "$file" "$SOURCE_DIR/$file"
	done < <(find Kbuild VERSION dkms.conf sch_lhpf.c include src -type f \
		! -name '*.o' ! -name '.*' | LC_ALL=C sort)
	[ -n "$DESTDIR" ] || dkms install "sch-lhpf/$VERSION"
}

take_folder() {
	[ -d "$DESTDIR$1" ] || return 0
	rm -r -- "$DESTDIR$1" || die "cannot remove $DESTDIR$1; run it with sudo"
	echo "  REMOVE  $DESTDIR$1"
}

remove_all() {
	local file release

	each_tool take
	take_folder "$PREFIX/$LAB_DIR"
	for file in "$DESTDIR"/lib/modules/*/extra/sch_lhpf.ko; do
		release=${file%/extra/*}
		take - - "${file#"$DESTDIR"}"
		index_modules "${release##*/}"
	done
	[ -d "$DESTDIR$SOURCE_DIR" ] || return 0
	if [[ -z $DESTDIR && -d /var/lib/dkms/sch-lhpf/$VERSION ]]; then
		dkms remove "sch-lhpf/$VERSION" --all
	fi
	take_folder "$SOURCE_DIR"
}

case ${1:-} in
tools) refuse_beside sch-lhpf-tools; install_tools ;;
module) refuse_beside sch-lhpf-dkms; install_module ;;
dkms) refuse_beside sch-lhpf-dkms; install_dkms ;;
remove) refuse_beside sch-lhpf-tools; refuse_beside sch-lhpf-dkms; remove_all ;;
*) die "$(usage)" ;;
esac
