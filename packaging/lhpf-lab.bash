# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for lhpf-lab. Where it has no word, files are offered.

_lhpf_lab()
{
	local cur=${COMP_WORDS[COMP_CWORD]} prev=${COMP_WORDS[COMP_CWORD - 1]}
	local words='' listed=''

	case $COMP_CWORD,$prev,$cur in
	1,*) words='run sweep replay --help --version' ;;
	*,--policy,*) words=$("$1" --help 2>/dev/null | sed -n 's/^policies: //p' | tr -d ,) ;;
	*,--traffic,*)
		words='uniform quasi-diagonal log-diagonal diagonal bernoulli zipf'
		;;
	*,--arrivals,*) words='random paced' ;;
	*,--sender,*) words='iperf3 lab-traffic' ;;
	*,--size,*) words='imix' ;;
	*,*,-*)
		words=$("$1" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
		;;
	*,--[a-z]*,*)
		# The help spells out a choice of words, as in --header yes|no.
		words=$("$1" --help 2>/dev/null |
			awk -v option="$prev" '$1 == option && gsub(/\|/, " ", $2) { print $2 }')
		;;
	esac
	if [[ " ${COMP_WORDS[*]:0:COMP_CWORD} " = *' -- '* ]]; then
		words='textbook lazy share guard noguard flows limit memory_limit
			quantum target interval noaqm noecn noexpress no-split-gso'
	fi
	# Complete the last item of a list.
	[[ $cur != *,* ]] || listed=${cur%,*},
	mapfile -t COMPREPLY < <(compgen -P "$listed" -W "$words" -- "${cur##*,}")
}

complete -o default -F _lhpf_lab lhpf-lab
