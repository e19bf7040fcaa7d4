# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Bash completion for the lhpf words of tc.
#
# bash-completion loads one file for a command, and tc's belongs to iproute2.
# So this file goes in /etc/bash_completion.d, takes over tc, and hands every
# line that is not about lhpf to tc's own function.

# Complete a number with the units in the arguments.
_tc_lhpf_units()
{
	local number=${cur%%[!0-9.]*}

	[[ $number ]] && echo "${@/#/$number}"
}

# The plugin's help lists them, as [ policy A* | B ].
_tc_lhpf_policies()
{
	local usage pattern='\[ policy ([^]]*)'

	usage=$(PATH=$PATH:/usr/sbin:/sbin tc qdisc add lhpf help 2>&1)
	[[ $usage =~ $pattern ]] && echo "${BASH_REMATCH[1]//[*|]/}"
}

# Print the words that may follow $prev. The argument is qdisc or class.
_tc_lhpf_words()
{
	case $1,$prev in
	*,rate | qdisc,input_rate | qdisc,output_rate)
		echo unlimited
		[[ $1,$prev == qdisc,rate ]] || echo default
		_tc_lhpf_units kbit mbit gbit
		;;
	*,burst)
		[[ $1 == qdisc ]] || echo default
		_tc_lhpf_units kb mb
		;;
	class,parts) ;;
	class,*) echo rate burst parts zero help ;;
	*,input) echo src mark priority iif rxqueue hash host mac ;;
	*,output) echo queue dst mark priority hash host mac ;;
	*,flows) echo auto off ;;
	*,policy) _tc_lhpf_policies ;;
	*,start) echo empty previous gmm islip ;;
	*,quantum)
		echo auto
		_tc_lhpf_units b kb
		;;
	*,memory_limit) _tc_lhpf_units kb mb gb ;;
	*,guard | *,target | *,interval | *,piece) _tc_lhpf_units us ms s ;;
	*,inputs | *,outputs | *,limit | *,share) ;;
	*)
		echo inputs outputs input output policy start complete lazy \
			rate quantum limit memory_limit guard noguard target \
			interval aqm noaqm ecn noecn express noexpress \
			split-gso no-split-gso textbook notextbook hold \
			release share flows nat nonat input_rate output_rate \
			piece burst diffserv besteffort help
		;;
	esac
}

# Run tc's own completion, with lhpf among its kinds of qdisc.
_tc_lhpf_delegate()
{
	if [[ ! -v _tc_lhpf_stock ]]; then
		_tc_lhpf_stock=
		if declare -F _comp_load >/dev/null; then
			_comp_load -- tc
		elif declare -F __load_completion >/dev/null; then
			__load_completion tc
		fi
		if [[ $(complete -p tc) =~ -F\ ([^ ]+) &&
		      ${BASH_REMATCH[1]} != _tc_lhpf ]]; then
			_tc_lhpf_stock=${BASH_REMATCH[1]}
		fi
		complete -F _tc_lhpf tc
	fi

	local QDISC_KIND="${QDISC_KIND-} lhpf "

	[[ ! $_tc_lhpf_stock ]] || "$_tc_lhpf_stock" "$@"
}

_tc_lhpf()
{
	local cur=${COMP_WORDS[COMP_CWORD]} prev=${COMP_WORDS[COMP_CWORD - 1]}
	local i object=

	for ((i = 1; i < COMP_CWORD; i++)); do
		case $object,${COMP_WORDS[i]} in
		*,dev | ,-n | ,-net | ,-netns) ((i++)) ;;
		,q | ,qd | ,qdi | ,qdis | ,qdisc) object=qdisc ;;
		,c | ,cl | ,cla | ,clas | ,class) object=class ;;
		qdisc,lhpf | class,lhpf)
			mapfile -t COMPREPLY < <(compgen \
				-W "$(_tc_lhpf_words "$object")" -- "$cur")
			return
			;;
		esac
	done
	_tc_lhpf_delegate "$@"
}

complete -F _tc_lhpf tc
