#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: module.sh KERNEL [DIRECTORY...] [VARIABLE=VALUE...]
#
# Build the modules of each DIRECTORY that has a Kbuild (default: the top one)
# for a test kernel, under $BUILD/kmod/KERNEL, and print their paths. The
# variables go to kbuild. The debug kernel gets LHPF_DEBUG=1.
#
# With LHPF_GCOV=1 in the environment, sch_lhpf.ko is built for gcov, apart.
set -euo pipefail
shopt -s nullglob inherit_errexit
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

# Kbuild writes beside its sources, so give it a directory of links to them.
mirror() {
	local dir=$1 entry

	[ "$dir" = . ] || mirror "$(dirname "$dir")"
	[ ! -L "$out/$dir" ] || rm "$out/$dir"
	mkdir -p "$out/$dir"
	find "$out/$dir/" -maxdepth 1 -xtype l -delete
	for entry in "$TOP/$dir"/*; do
		case ${entry##*/} in
		build | Makefile | *.o | *.ko | *.mod | *.mod.c | *.symvers | *.order) ;;
		src) mirror_tree "${entry#"$TOP"/./}" ;;
		*) [ -e "$out/$dir/${entry##*/}" ] || ln -s "$entry" "$out/$dir/" ;;
		esac
	done
}

# Likewise for a directory whose subdirectories get objects too.
mirror_tree() {
	[ ! -L "$out/$1" ] || rm "$out/$1"
	[ ! -d "$out/$1" ] || find "$out/$1/" -xtype l -delete
	(cd "$TOP" && find "$1" \( -name '*.[ch]' -o -name '*.mk' \) -print0) |
		while IFS= read -r -d '' file; do
			[ ! -e "$out/$file" ] || continue
			mkdir -p "$out/${file%/*}"
			ln -s "$TOP/$file" "$out/$file"
		done
}

# Kbuild needs seconds to find that there is nothing to do, so keep a digest of
# all that it may read of ours. Its own lists of that differ between kernels.
digest() {
	echo "$kernel ${variables[*]}"
	cat "$TOP/$1/Kbuild" "$TOP/VERSION" "$TOP/$1"/*.[ch]
	find "$TOP/include" "$TOP/src" \( -name '*.[ch]' -o -name '*.mk' \) -print0 | sort -z |
		xargs -0 cat
}

build() {
	local dir=$1 stamp=$out/$1/.digest flags=() path=$out

	mirror "$dir"
	[ "$dir" = . ] || path=$out/$dir
	[ "$dir" != . ] || [ -z "$gcov" ] || flags=(GCOV_PROFILE=y)
	if [ ! -e "$stamp" ] || [ "$(digest "$dir" | sha256sum)" != "$(cat "$stamp")" ]; then
		say "  MODULE  $dir for $name"
		rm -f "$stamp" "$path"/*.ko
		env -u MAKEFLAGS -u CFLAGS -u CPPFLAGS -u LDFLAGS \
			make -s -j"$(nproc)" -C "$kernel/build" M="$path" \
			CONFIG_DEBUG_INFO_BTF_MODULES= "${variables[@]}" "${flags[@]}" \
			modules >&2
		digest "$dir" | sha256sum >"$stamp"
	fi
	find "$path/" -maxdepth 1 -name '*.ko'
}

[ $# -ge 1 ] || die "$(usage)"
name=$1 dirs=() variables=() gcov=${LHPF_GCOV:+-gcov}
shift
[ "$name" != debug ] || variables=(LHPF_DEBUG=1)
for argument; do
	case $argument in
	*=*) variables+=("$argument") ;;
	*) dirs+=("${argument%/}") ;;
	esac
done
kernel=$("$TOP/scripts/kernel.sh" "$name")
PATH=$kernel/headers/usr/bin:$PATH # its own compiler, if it came with one

out=$BUILD/kmod/$name$gcov
lock "$out.lock" "the modules for $name"
mkdir -p "$out"
if [[ $out = *[^-+./_0-9A-Za-z]* ]]; then
	# Kbuild cannot take such a path, but does not mind a link to it.
	link=$CACHE/links/$(sha256sum <<<"$out" | cut -c1-12)
	mkdir -p "$CACHE/links"
	ln -sfn "$out" "$link"
	out=$link
fi
for dir in "${dirs[@]:-.}"; do
	[ -e "$TOP/$dir/Kbuild" ] || die "there is no $dir/Kbuild"
	build "$dir"
done
