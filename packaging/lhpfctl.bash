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

# The words that may follow $prev among the options. The arguments are the
# command's own. tc's completion for lhpf knows the qdisc's.
_lhpfctl_options()
{
	case $prev in
	by) echo mac address ;;
	linklayer) echo ethernet atm adsl ;;
	stab) echo linklayer overhead mpu mtu tsize ;;
	name | hosts | overhead | mpu | mtu | tsize) ;;
	up | down | total-up | total-down | host) _lhpfctl_rates ;;
	*)
		local words=''

		! declare -F _tc_lhpf_words >/dev/null || words=$(_tc_lhpf_words qdisc)
		if [[ $words = *textbook* || ! $words ]]; then
			words=$(tr ' ' '\n' <<<"$words" | grep -vxE '(in|out)puts?|help')
			echo "$@" stab nostab
		fi
		echo "$words"
		;;
	esac
}

_lhpfctl_rates()
{
	local number=${cur%%[!0-9.]*}

	echo unlimited default
	[[ ! $number ]] || echo "$number"{k,m,g}bit
}

# The words that may follow $prev in a command that takes one host's or port's terms, and these.
_lhpfctl_directions()
{
	case $prev in
	up | down) _lhpfctl_rates ;;
	name | parts) ;;
	burst) echo default ;;
	*) echo up down parts burst "$@" ;;
	esac
}

_lhpfctl()
{
	local cur=${COMP_WORDS[COMP_CWORD]} prev=${COMP_WORDS[COMP_CWORD - 1]}
	local words='' devices='' typed=() word

	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		[[ $word = -* ]] || typed+=("$word")
	done
	case ${#typed[@]},${typed[*]},$prev,$cur in
	0,*) words='limit switch apply show top doctor --help --version' ;;
	*,top*,--map,*) words='backlog rate delay drops' ;;
	*,top*,--interval,*) ;;
	*,top*,*,-*) words='--interval --map --no-color --once' ;;
	*,show*,*,-*) words='--json --prometheus --config' ;;
	*,apply*,*,-*) words='--check --dry-run --watch' ;;
	*,switch\ up*,*,-*) words='--dry-run --json' ;;
	*,limit*,*,-* | *,switch\ *,*,-*) words=--dry-run ;;
	*,apply*) compopt -o default 2>/dev/null ;;
	1,switch,*) words='up rate down' ;;
	1,* | 2,switch* | *,top* | *,show* | *,switch\ down*) devices=1 ;;
	3,switch\ rate*) words=host devices=1 ;;
	*,switch\ rate*) words=$(_lhpfctl_directions) ;;
	*,switch*)
		words=$(_lhpfctl_options host)
		[[ ! -e /sys/class/net/$prev ]] || devices=1
		;;
	2,limit*) words=$(prev='' _lhpfctl_options {,no}uplink hosts by {,total-}{up,down} host off) ;;
	3,limit\ *\ host,*) ;;
	*,limit\ *\ host\ *) words=$(_lhpfctl_directions name off) ;;
	*,limit*) words=$(_lhpfctl_options {,no}uplink hosts by {,total-}{up,down}) ;;
	*,doctor*) ! declare -F _tc_lhpf_words >/dev/null || words=$(_tc_lhpf_words qdisc) ;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$cur")
	[[ ! $devices ]] || _lhpfctl_devices
}

complete -F _lhpfctl lhpfctl
