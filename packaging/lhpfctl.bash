# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for lhpfctl.

# Offer device names quoted, and never through compgen -W, which expands them.
_lhpfctl_devices()
{
	local path

	for path in /sys/class/net/*/ifindex; do
		path=${path%/ifindex}
		[[ ${path##*/} != "$cur"* ]] || COMPREPLY+=("$(printf %q "${path##*/}")")
	done
}

# tc's completion for lhpf knows the qdisc's options.
_lhpfctl_qdisc_words()
{
	! declare -F _tc_lhpf_words >/dev/null || _tc_lhpf_words qdisc
}

_lhpfctl()
{
	local cur=${COMP_WORDS[COMP_CWORD]} prev=${COMP_WORDS[COMP_CWORD - 1]}
	local words='' devices=''

	case $COMP_CWORD,${COMP_WORDS[1]},$prev,$cur in
	1,*) words='switch show top doctor --help --version' ;;
	2,switch,*) words='up down' ;;
	*,top,--map,*) words='backlog rate delay drops' ;;
	*,top,--interval,*) ;;
	*,top,*,-*) words='--interval --map --no-color --once' ;;
	*,show,*,-*) words='--json --prometheus' ;;
	*,switch,*,-*) words='--dry-run --json' ;;
	2,* | 3,switch,* | *,top,* | *,show,* | *,-*,*) devices=1 ;;
	*,doctor,*) words=$(_lhpfctl_qdisc_words) ;;
	*)
		[[ ${COMP_WORDS[2]} != up ]] || words=$(_lhpfctl_qdisc_words)
		[[ ! -e /sys/class/net/$prev ]] || devices=1
		;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$cur")
	[[ ! $devices ]] || _lhpfctl_devices
}

complete -F _lhpfctl lhpfctl
