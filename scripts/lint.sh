#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: lint.sh --cflags FLAG... -- [PATH...]
#
# Run every linter on the files under each PATH (default: all), and fail if any
# has something to say. "make lint" supplies the flags of user-space C.
set -uo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
cd "$TOP" || exit
PATH=/usr/bin:$PATH # the distribution's linters, not those of a virtualenv

kernel_c=() user_c=() shell=() python=() typed=() sources=() failed=()
linters=() jobs=()
declare -A module_dirs=()

list_files() {
	if [ -e .git ]; then
		git ls-files -z --cached --others --exclude-standard -- "$@"
	else
		find "${@:-.}" -path ./build -prune -o -type f -print0 | sed -z 's|^\./||'
	fi
}

# The directory of the Kbuild that compiles a file, if any does.
kbuild_of() {
	case $1 in
	include/* | src/*) echo . ;;
	*/*) [ -e "${1%/*}/Kbuild" ] && echo "${1%/*}" ;;
	*) echo . ;;
	esac
}

classify() {
	local file=$1 first='' dir

	case $file in
	*.[ch] | *.cc)
		if dir=$(kbuild_of "$file"); then
			kernel_c+=("$file")
			module_dirs[$dir]=1
		elif [[ $file != *.h ]]; then
			user_c+=("$file")
		fi
		;;
	*.py)
		python+=("$file")
		case $file in
		selftests/lib/rig.py | selftests/lib/interface.py) ;;
		scripts/* | tools/* | packaging/* | selftests/lib/*) typed+=("$file") ;;
		esac
		;;
	*.sh | *.bash | tools/vm/guest | tools/vm/bashrc) shell+=("$file") ;;
	*.mk | Makefile | Kbuild | */Kbuild) ;;
	*)
		IFS= read -r first <"$file"
		case $first in
		'#!'*python*) python+=("$file") typed+=("$file") ;;
		'#!'*sh | '#!'*'sh '*) shell+=("$file") ;;
		*) return ;;
		esac
		;;
	esac
	sources+=("$file")
}

lint_spdx() {
	local file status=0

	for file; do
		head -n 3 "$file" | grep -q 'SPDX-License-Identifier: GPL-2.0' && continue
		echo "$file:1: no SPDX line for GPL-2.0"
		status=1
	done
	return $status
}

lint_layout() {
	scripts/check_layout.py "$@"
}

lint_includes() {
	scripts/check_includes.py "$@"
}

lint_checkpatch() {
	local source status=0 check lists='TC_LHPF_POLICIES|define lhpf_call'

	source=$(scripts/kernel.sh source) || return
	check=(xargs -0 -r -P "$(nproc)" -n 8 "$source/scripts/checkpatch.pl" -f)
	{ grep -LZE "$lists" "$@" || true; } | "${check[@]}" || status=1
	# The macros that choose a policy or a scheduler expand to parts of an expression.
	{ grep -lZE "$lists" "$@" || true; } |
		"${check[@]}" --ignore COMPLEX_MACRO,MACRO_ARG_REUSE,MACRO_ARG_UNUSED || status=1
	rm -f .checkpatch-camelcase.*
	return $status
}

# W=1 and sparse, against stock headers, so that lint needs no debug kernel.
lint_kbuild() {
	local dir log status=0 out=$BUILD/lint

	for dir; do
		rm -f "$out/sparse-ran" "$out/kmod/6.12/$dir"/{.digest,*.o}
		log=$(BUILD=$out SPARSE_MARK=$out/sparse-ran scripts/module.sh 6.12 "$dir" \
			LHPF_DEBUG=1 CONFIG_KUNIT=m KCPPFLAGS=-DCONFIG_KUNIT_MODULE \
			KBUILD_MODPOST_WARN=1 W=1 C=2 "CHECK='$TOP/scripts/sparse.sh'" \
			2>&1 >/dev/null) || status=1
		# Those headers' kernel lacks KUnit, so its symbols cannot be resolved.
		grep -vE '^  MODULE|^$|modpost: (".*kunit.*" .* undefined|suppressed)' <<<"$log" &&
			status=1
		[ -e "$out/sparse-ran" ] || { echo "$dir: sparse did not run"; status=1; }
	done
	return $status
}

lint_clang_tidy() {
	printf '%s\0' "$@" |
		xargs -0 -P "$(nproc)" -I{} clang-tidy --quiet {} -- "${cflags[@]}" 2>&1 |
		sed -E '/^[0-9]+ warnings? generated\.$/d'
}

lint_shellcheck() {
	shellcheck -x -f gcc "$@"
}

lint_flake8() {
	flake8 "$@"
}

# A directory at a time, since two of them may hold modules of one name.
lint_mypy() {
	local file dir status=0 files=()

	while IFS= read -r dir; do
		files=()
		for file; do
			[ "${file%/*}" != "$dir" ] || files+=("$file")
		done
		MYPYPATH=tools/lib:tools/lab:selftests \
			mypy --cache-dir "$BUILD/lint/mypy" --no-error-summary \
			--scripts-are-modules "${files[@]}" || status=1
	done < <(printf '%s\n' "${@%/*}" | sort -u)
	return $status
}

# All at once, since several of them keep only one core busy.
start() {
	local linter=$1

	shift
	[ $# -gt 0 ] || return 0
	{
		echo "  LINT    $linter ($#)"
		"lint_${linter//-/_}" "$@"
	} >"$logs/$linter" 2>&1 </dev/null &
	linters+=("$linter") jobs+=($!)
}

report() {
	local n

	for n in "${!jobs[@]}"; do
		wait "${jobs[n]}" || failed+=("${linters[n]}")
		cat "$logs/${linters[n]}"
	done
}

[ "${1:-}" = --cflags ] || die "$(usage)"
shift
cflags=()
while [ $# -gt 0 ] && [ "$1" != -- ]; do
	[[ $1 = -std=* ]] || cflags+=("$1") # one file is C++
	shift
done
shift
while IFS= read -r -d '' file; do
	[ ! -f "$file" ] || [ -L "$file" ] || classify "$file" 2>/dev/null
done < <(list_files "$@")
[ ${#sources[@]} -gt 0 ] || die "no source files in: $*"

logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT
set -m # each linter in a process group, which an interrupt can end whole
trap 'kill -- "${jobs[@]/#/-}" 2>/dev/null; exit 130' INT TERM
start spdx "${sources[@]}"
start layout "${sources[@]}"
start includes scripts/includes.list
start shellcheck "${shell[@]}"
start flake8 "${python[@]}"
start mypy "${typed[@]}"
start checkpatch "${kernel_c[@]}"
start kbuild "${!module_dirs[@]}"
start clang-tidy "${user_c[@]}"
set +m
report
[ ${#failed[@]} = 0 ] || die "complaints from: ${failed[*]}"
say "Lint is clean"
