# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Fetch and unpack Debian packages, without root. Source it after lib.sh.

# The exit status that tells "not to be had here" from a fault of our own.
UNAVAILABLE=3

unavailable() {
	say "${0##*/}: $*"
	exit $UNAVAILABLE
}

# Package lists of our own, which are fresh even where the host's are stale.
use_lists() {
	lists=$CACHE/$1
	apt_options=(-o "Dir::State::Lists=$lists/lists" -o "Dir::Cache=$lists"
		-o "APT::Sandbox::User=$(id -un)" -o Acquire::Languages=none
		-o Acquire::Retries=3)
	mkdir -p "$lists/lists/partial"
}

update_lists() (
	lock "$lists.lock" "the package lists"
	[ -z "$(find "$lists" -maxdepth 1 -name updated -mmin -60)" ] || return 0
	# One broken source among several need not stop us.
	if apt-get "${apt_options[@]}" -qq --error-on=any update >&2; then
		touch "$lists/updated"
	fi
)

# From here on, take packages from the host's own distribution.
open_distribution() {
	command -v apt-get >/dev/null ||
		die "the test kernels are Debian packages, and this is not Debian." \
			"Run this in a Debian 12 or 13 container; it needs no privileges."
	[ "$(dpkg --print-architecture)" = amd64 ] ||
		die "guests run the host's programs, so the host must be amd64"
	use_lists apt
	update_lists
}

# open_suites NAME ARCHITECTURE SUITE...: from here on, take packages from these
# suites on the host's mirror, as if none were installed. The last is preferred.
open_suites() {
	local name=$1 architecture=$2 mirror suite

	shift 2
	open_distribution
	# shellcheck disable=SC2016 # apt expands it
	mirror=$(apt-get "${apt_options[@]}" indextargets --format '$(REPO_URI)' \
		'Origin: Debian' 'Label: Debian' | sed -n 1p)
	[ -n "$mirror" ] || unavailable "no Debian mirror among apt's sources answers"
	use_lists "apt-$name"
	for suite; do
		echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]" \
			"$mirror $suite main"
	done >"$lists/sources.list"
	apt_options+=(-o "Dir::Etc::SourceList=$lists/sources.list" -o Dir::Etc::SourceParts=/dev/null
		-o Dir::Etc::Preferences=/dev/null -o Dir::Etc::PreferencesParts=/dev/null
		-o Dir::State::Status=/dev/null -o "APT::Architectures=amd64,$architecture")
	update_lists
	apt_options+=(-t "$suite")
}

dependencies() {
	LC_ALL=C apt-cache "${apt_options[@]}" depends "$@" 2>/dev/null |
		sed -n 's/^ *Depends: //p' | tr -d '<>' || true
}

# The packages named, and all that they need.
closure() {
	LC_ALL=C apt-get "${apt_options[@]}" -s --no-install-recommends install "$@" |
		awk '$1 == "Inst" { print $2 }'
}

# unpack DIRECTORY PACKAGE...
unpack() (
	local deb

	mkdir -p "$1"
	cd "$1" || exit
	shift
	say "Downloading into $CACHE: $1${2:+ and $(($# - 1)) more}"
	apt-get "${apt_options[@]}" -qq download "$@" >&2 || unavailable "could not download $1"
	for deb in *.deb; do
		dpkg-deb -x "$deb" .
		rm "$deb"
	done
)

# relocate DIRECTORY FINAL: make the programs unpacked in DIRECTORY use the C
# library beside them, newer than the host's, once it has been renamed FINAL.
relocate() {
	local program libraries=$2/usr/lib/x86_64-linux-gnu

	while IFS= read -r -d '' program; do
		patchelf --print-interpreter "$program" &>/dev/null || continue
		patchelf --set-interpreter "$libraries/ld-linux-x86-64.so.2" "$program"
		# Unlike a RUNPATH, an RPATH also serves the libraries' own needs.
		patchelf --force-rpath --set-rpath "$libraries" "$program"
	done < <(find "$1" -type f -perm -u+x ! -name '*.so*' -print0)
}

# fetch_programs LIST NAME: prints a directory that holds the list's packages. It
# is named after them, since what this machine lacks may change.
fetch_programs() (
	local wanted packages dir

	open_distribution
	mapfile -t wanted < <(grep -v '^#' "$1")
	packages=$({ printf '%s\n' "${wanted[@]}"; closure "${wanted[@]}"; } | sort -u)
	dir=$CACHE/programs-$(sha256sum <<<"$packages" | cut -c1-12)
	lock "$dir.lock" "$2"
	if [ ! -d "$dir" ]; then
		rm -rf "$dir.new"
		# shellcheck disable=SC2086 # one package a word
		unpack "$dir.new" $packages
		mv "$dir.new" "$dir"
	fi
	echo "$dir"
)
