# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for lhpf-sim. Where it has no word, files are offered.

_lhpf_sim()
{
	local cur=${COMP_WORDS[COMP_CWORD]} prev=${COMP_WORDS[COMP_CWORD - 1]}
	local words=''

	case $COMP_CWORD,$prev,$cur in
	1,*) words='run sweep clear replay match paper matrix arrivals flows plot --help --version' ;;
	*,--policy,*)
		words=$("$1" --help 2>/dev/null | sed -n 's/^[A-Za-z]* policies: //p' | tr -d ,)
		;;
	*,--start,*) words='empty previous gmm islip' ;;
	*,--traffic,*) words='uniform quasi-diagonal log-diagonal diagonal bernoulli zipf' ;;
	*,--size,*) words='imix' ;;
	*,*,-*)
		words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null |
			sed -n 's/^  \(--[a-z-]*\).*/\1/p')
		;;
	*,--[a-z]*,*)
		# The help spells out a choice of words, as in --header yes|no.
		words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null |
			awk -v option="$prev" '$1 == option && gsub(/\|/, " ", $2) { print $2 }')
		;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$cur")
}

complete -o default -F _lhpf_sim lhpf-sim
