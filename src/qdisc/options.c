// SPDX-License-Identifier: GPL-2.0
/* The options: their defaults, and reading, checking and dumping them. */
#include <linux/if_arp.h>
#include <linux/sizes.h>

#include "hosts.h"
#include "options.h"

const struct lhpf_options lhpf_defaults = {
	.rate		= TC_LHPF_RATE_UNLIMITED,
	.side_rate	= { TC_LHPF_RATE_DEFAULT, TC_LHPF_RATE_DEFAULT },
	.input_key	= TC_LHPF_INPUT_SRC,
	.output_key	= TC_LHPF_OUTPUT_QUEUE,
	.limit		= 10240,
	.memory_limit	= SZ_32M,
	.split_gso	= true,
	.aqm		= true,
	.ecn		= true,
	.target		= 5 * USEC_PER_MSEC,
	.interval	= 100 * USEC_PER_MSEC,
	.policy		= TC_LHPF_POLICY_MVM,
	.start		= TC_LHPF_START_EMPTY,
	.quantum	= TC_LHPF_QUANTUM_AUTO,
	.guard		= USEC_PER_MSEC,
	.express	= true,
	.share		= 50,
	.flows		= TC_LHPF_FLOWS_AUTO,
	.piece		= 1500,
};

static __lhpf_range_const struct netlink_range_validation lhpf_limit_range = {
	.max = TC_LHPF_MAX_LIMIT,
};

static __lhpf_range_const struct netlink_range_validation lhpf_memory_range = {
	.max = TC_LHPF_MAX_MEMORY,
};

static __lhpf_range_const struct netlink_range_validation lhpf_codel_range = {
	.min = TC_LHPF_MIN_CODEL_TIME,
	.max = TC_LHPF_MAX_CODEL_TIME,
};

static __lhpf_range_const struct netlink_range_validation lhpf_piece_range = {
	.max = TC_LHPF_MAX_PIECE,
};

/* Rates, burst, quantum, guard and flows each have a special value outside their range. */
const struct nla_policy lhpf_nla_policy[TCA_LHPF_MAX + 1] = {
	[TCA_LHPF_PAD]		= { .type = NLA_BINARY },
	[TCA_LHPF_INPUTS]	= NLA_POLICY_RANGE(NLA_U32, 1, TC_LHPF_MAX_PORTS),
	[TCA_LHPF_OUTPUTS]	= NLA_POLICY_RANGE(NLA_U32, 1, TC_LHPF_MAX_PORTS),
	[TCA_LHPF_INPUT_KEY]	= NLA_POLICY_MAX(NLA_U32, __TC_LHPF_INPUT_MAX - 1),
	[TCA_LHPF_OUTPUT_KEY]	= NLA_POLICY_MAX(NLA_U32, __TC_LHPF_OUTPUT_MAX - 1),
	[TCA_LHPF_POLICY]	= NLA_POLICY_MAX(NLA_U32, __TC_LHPF_POLICY_MAX - 1),
	[TCA_LHPF_START]	= NLA_POLICY_MAX(NLA_U32, __TC_LHPF_START_MAX - 1),
	[TCA_LHPF_LAZY]		= NLA_POLICY_MAX(NLA_U32, 1),
	[TCA_LHPF_RATE64]	= { .type = NLA_U64 },
	[TCA_LHPF_QUANTUM]	= { .type = NLA_U32 },
	[TCA_LHPF_LIMIT]	= NLA_POLICY_FULL_RANGE(NLA_U32, &lhpf_limit_range),
	[TCA_LHPF_MEMORY_LIMIT]	= NLA_POLICY_FULL_RANGE(NLA_U32, &lhpf_memory_range),
	[TCA_LHPF_GUARD]	= { .type = NLA_U32 },
	[TCA_LHPF_TARGET]	= NLA_POLICY_FULL_RANGE(NLA_U32, &lhpf_codel_range),
	[TCA_LHPF_INTERVAL]	= NLA_POLICY_FULL_RANGE(NLA_U32, &lhpf_codel_range),
	[TCA_LHPF_AQM]		= NLA_POLICY_MAX(NLA_U32, 1),
	[TCA_LHPF_ECN]		= NLA_POLICY_MAX(NLA_U32, 1),
	[TCA_LHPF_EXPRESS]	= NLA_POLICY_MAX(NLA_U32, 1),
	[TCA_LHPF_SPLIT_GSO]	= NLA_POLICY_MAX(NLA_U32, 1),
	[TCA_LHPF_TEXTBOOK]	= NLA_POLICY_MAX(NLA_U32, 1),
	[TCA_LHPF_HOLD]		= NLA_POLICY_MAX(NLA_U32, 1),
	[TCA_LHPF_SHARE]	= NLA_POLICY_MAX(NLA_U32, TC_LHPF_MAX_SHARE),
	[TCA_LHPF_FLOWS]	= { .type = NLA_U32 },
	[TCA_LHPF_NAT]		= NLA_POLICY_MAX(NLA_U32, 1),
	[TCA_LHPF_INPUT_RATE64]	= { .type = NLA_U64 },
	[TCA_LHPF_OUTPUT_RATE64] = { .type = NLA_U64 },
	[TCA_LHPF_ADDRESS]	= {
		.type = NLA_REJECT,
		.reject_message = "lhpf: an address cannot be set; name a host with a filter",
	},
	[TCA_LHPF_PIECE]	= NLA_POLICY_FULL_RANGE(NLA_U32, &lhpf_piece_range),
	[TCA_LHPF_BURST]	= { .type = NLA_U32 },
	[TCA_LHPF_DIFFSERV]	= NLA_POLICY_MAX(NLA_U32, 1),
	[TCA_LHPF_PARTS]	= NLA_POLICY_RANGE(NLA_U32, 1, TC_LHPF_MAX_PARTS),
	[TCA_LHPF_ZERO]		= NLA_POLICY_MAX(NLA_U32, 1),
};

static_assert(TCA_LHPF_INPUT_RATE64 + LHPF_OUT == TCA_LHPF_OUTPUT_RATE64);

/* Where each u32 attribute lives in struct lhpf_options. */
static const struct lhpf_u32_option {
	u16 attr;
	u16 offset;
} lhpf_u32_options[] = {
	{ TCA_LHPF_INPUTS,	 offsetof(struct lhpf_options, inputs) },
	{ TCA_LHPF_OUTPUTS,	 offsetof(struct lhpf_options, outputs) },
	{ TCA_LHPF_INPUT_KEY,	 offsetof(struct lhpf_options, input_key) },
	{ TCA_LHPF_OUTPUT_KEY,	 offsetof(struct lhpf_options, output_key) },
	{ TCA_LHPF_POLICY,	 offsetof(struct lhpf_options, policy) },
	{ TCA_LHPF_START,	 offsetof(struct lhpf_options, start) },
	{ TCA_LHPF_LAZY,	 offsetof(struct lhpf_options, lazy) },
	{ TCA_LHPF_QUANTUM,	 offsetof(struct lhpf_options, quantum) },
	{ TCA_LHPF_LIMIT,	 offsetof(struct lhpf_options, limit) },
	{ TCA_LHPF_MEMORY_LIMIT, offsetof(struct lhpf_options, memory_limit) },
	{ TCA_LHPF_GUARD,	 offsetof(struct lhpf_options, guard) },
	{ TCA_LHPF_TARGET,	 offsetof(struct lhpf_options, target) },
	{ TCA_LHPF_INTERVAL,	 offsetof(struct lhpf_options, interval) },
	{ TCA_LHPF_AQM,		 offsetof(struct lhpf_options, aqm) },
	{ TCA_LHPF_ECN,		 offsetof(struct lhpf_options, ecn) },
	{ TCA_LHPF_EXPRESS,	 offsetof(struct lhpf_options, express) },
	{ TCA_LHPF_SPLIT_GSO,	 offsetof(struct lhpf_options, split_gso) },
	{ TCA_LHPF_TEXTBOOK,	 offsetof(struct lhpf_options, textbook) },
	{ TCA_LHPF_HOLD,	 offsetof(struct lhpf_options, hold) },
	{ TCA_LHPF_SHARE,	 offsetof(struct lhpf_options, share) },
	{ TCA_LHPF_FLOWS,	 offsetof(struct lhpf_options, flows) },
	{ TCA_LHPF_NAT,		 offsetof(struct lhpf_options, nat) },
	{ TCA_LHPF_PIECE,	 offsetof(struct lhpf_options, piece) },
	{ TCA_LHPF_BURST,	 offsetof(struct lhpf_options, burst) },
	{ TCA_LHPF_DIFFSERV,	 offsetof(struct lhpf_options, diffserv) },
};

static u32 *lhpf_u32_field(struct lhpf_options *opt, unsigned int i)
{
	return (void *)opt + lhpf_u32_options[i].offset;
}

static int lhpf_check_rate(u64 rate, const struct nlattr *attr, struct netlink_ext_ack *extack)
{
	if (rate == TC_LHPF_RATE_UNLIMITED ||
	    (rate >= TC_LHPF_MIN_RATE && rate <= TC_LHPF_MAX_RATE))
		return 0;

	NL_SET_ERR_MSG_ATTR(extack, attr,
			    "lhpf: rate is out of range; give 8kbit to 1tbit, or unlimited");
	return -ERANGE;
}

/* For a side or a port, which may also follow the qdisc's rate. */
int lhpf_check_port_rate(u64 rate, const struct nlattr *attr, struct netlink_ext_ack *extack)
{
	return rate == TC_LHPF_RATE_DEFAULT ? 0 : lhpf_check_rate(rate, attr, extack);
}

int lhpf_check_burst(u32 burst, const struct nlattr *attr, struct netlink_ext_ack *extack)
{
	if (burst <= TC_LHPF_MAX_BURST)
		return 0;

	NL_SET_ERR_MSG_ATTR(extack, attr, "lhpf: burst is out of range; give at most 1gb");
	return -ERANGE;
}

static int lhpf_check_options(struct Qdisc *sch, const struct lhpf_options *opt, struct nlattr **tb,
			      struct netlink_ext_ack *extack)
{
	if ((opt->input_key == TC_LHPF_INPUT_MAC || opt->output_key == TC_LHPF_OUTPUT_MAC) &&
	    qdisc_dev(sch)->type != ARPHRD_ETHER) {
		NL_SET_ERR_MSG(extack,
			       "lhpf: this device has no MAC addresses; use the key host in place of mac");
		return -EINVAL;
	}
	if (tb[TCA_LHPF_PARTS] || tb[TCA_LHPF_ZERO]) {
		NL_SET_ERR_MSG(extack,
			       "lhpf: parts and zero are for a port; give them to its class");
		return -EINVAL;
	}
	if (opt->flows != TC_LHPF_FLOWS_AUTO && opt->flows > TC_LHPF_MAX_FLOWS) {
		NL_SET_ERR_MSG_ATTR(extack, tb[TCA_LHPF_FLOWS],
				    "lhpf: flows is out of range; give 1 to 32768, auto or off");
		return -ERANGE;
	}
	if (opt->policy == TC_LHPF_POLICY_MWM &&
	    max(opt->inputs, opt->outputs) > TC_LHPF_MAX_MWM_PORTS) {
		NL_SET_ERR_MSG(extack,
			       "lhpf: policy mwm is too slow above 32 ports a side; lower inputs and outputs, or use mvm");
		return -EINVAL;
	}
	if (opt->quantum != TC_LHPF_QUANTUM_AUTO &&
	    (opt->quantum < TC_LHPF_MIN_QUANTUM ||
	     opt->quantum > TC_LHPF_MAX_QUANTUM)) {
		NL_SET_ERR_MSG_ATTR(extack, tb[TCA_LHPF_QUANTUM],
				    "lhpf: quantum is out of range; give 64 to 1048576 bytes, or auto");
		return -ERANGE;
	}
	if (opt->guard != TC_LHPF_GUARD_OFF && opt->guard > TC_LHPF_MAX_GUARD) {
		NL_SET_ERR_MSG_ATTR(extack, tb[TCA_LHPF_GUARD],
				    "lhpf: guard is out of range; give at most 60s, or noguard");
		return -ERANGE;
	}
	return lhpf_check_burst(opt->burst, tb[TCA_LHPF_BURST], extack) ?:
	       lhpf_check_rate(opt->rate, tb[TCA_LHPF_RATE64], extack) ?:
	       lhpf_check_port_rate(opt->side_rate[LHPF_IN], tb[TCA_LHPF_INPUT_RATE64], extack) ?:
	       lhpf_check_port_rate(opt->side_rate[LHPF_OUT], tb[TCA_LHPF_OUTPUT_RATE64], extack);
}

/* Warns if some port has a burst or parts that the options in force ignore. */
void lhpf_warn_of_ports(const struct lhpf_qdisc *q, struct netlink_ext_ack *extack)
{
	const struct lhpf_sched *s = q->sw->sched;
	bool burst = q->opt.burst, parts = false;
	const struct lhpf_port_options *options;
	struct lhpf_sched_stats stats;
	u32 side, port;

	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < q->sw->backlog->ports[side]; port++) {
			options = lhpf_sched_port(s, side, port);
			burst |= options->burst && options->burst != TC_LHPF_BURST_DEFAULT;
			parts |= options->parts != 1;
		}
	}
	lhpf_sched_stats(s, &stats);
	if (parts && !stats.guarantees)
		NL_SET_ERR_MSG(extack,
			       "lhpf: parts have no effect without guaranteed rates; give a share above 0, and a guard");
	else if (burst && q->opt.textbook)
		NL_SET_ERR_MSG(extack, "lhpf: burst has no effect under textbook; use notextbook");
}

/* Options that are valid, but do not do what they seem to. */
void lhpf_warn_of_options(const struct lhpf_qdisc *q, struct netlink_ext_ack *extack)
{
	const struct lhpf_options *opt = &q->opt;

	if (opt->output_key == TC_LHPF_OUTPUT_DST && opt->outputs == 1)
		NL_SET_ERR_MSG(extack,
			       "lhpf: with one output, all destinations share one rate; use output host to give each its own");
	else if (opt->share == TC_LHPF_MAX_SHARE && opt->guard != TC_LHPF_GUARD_OFF &&
		 !opt->textbook && opt->policy != lhpf_defaults.policy)
		NL_SET_ERR_MSG(extack,
			       "lhpf: share 100 leaves the policy nothing to decide; lower share, or use textbook");
	else if (opt->nat && opt->input_key != TC_LHPF_INPUT_HOST &&
		 opt->output_key != TC_LHPF_OUTPUT_HOST)
		NL_SET_ERR_MSG(extack, "lhpf: nat has no effect without input host or output host");
	else if (opt->nat && !IS_ENABLED(CONFIG_NF_CONNTRACK))
		NL_SET_ERR_MSG(extack,
			       "lhpf: nat has no effect, as this kernel has no conntrack; limit hosts on their own side of the NAT");
	else if (opt->diffserv && !q->sw->flows->in_force)
		NL_SET_ERR_MSG(extack,
			       "lhpf: diffserv has no effect without flow queues; give a rate, or flows 1024");
	else
		lhpf_warn_of_ports(q, extack);
}

static void lhpf_preset_textbook(struct lhpf_options *opt, bool textbook)
{
	if (textbook) {
		opt->guard = TC_LHPF_GUARD_OFF;
		opt->aqm = false;
		opt->express = false;
	} else if (opt->textbook) {
		opt->guard = lhpf_defaults.guard;
		opt->aqm = lhpf_defaults.aqm;
		opt->express = lhpf_defaults.express;
	}
}

/* Reads the options in @nest over those in @opt, and checks the result. */
int lhpf_parse_options(struct Qdisc *sch, struct lhpf_options *opt, const struct nlattr *nest,
		       struct netlink_ext_ack *extack)
{
	struct nlattr *tb[TCA_LHPF_MAX + 1];
	bool bound_outputs = lhpf_binds_hosts(opt, LHPF_OUT);
	bool bound_inputs = lhpf_binds_hosts(opt, LHPF_IN);
	const struct nlattr *attr;
	unsigned int i;
	int err;

	err = nla_parse_nested(tb, TCA_LHPF_MAX, nest, lhpf_nla_policy, extack);
	if (err)
		return err;

	if (tb[TCA_LHPF_TEXTBOOK])
		lhpf_preset_textbook(opt, nla_get_u32(tb[TCA_LHPF_TEXTBOOK]));
	if (tb[TCA_LHPF_RATE64])
		opt->rate = nla_get_u64(tb[TCA_LHPF_RATE64]);
	for (i = 0; i < LHPF_SIDES; i++) {
		if (tb[TCA_LHPF_INPUT_RATE64 + i])
			opt->side_rate[i] = nla_get_u64(tb[TCA_LHPF_INPUT_RATE64 + i]);
	}
	for (i = 0; i < ARRAY_SIZE(lhpf_u32_options); i++) {
		attr = tb[lhpf_u32_options[i].attr];
		if (attr)
			*lhpf_u32_field(opt, i) = nla_get_u32(attr);
	}
	if (!bound_inputs && lhpf_binds_hosts(opt, LHPF_IN) && !tb[TCA_LHPF_INPUTS])
		opt->inputs = TC_LHPF_MAX_PORTS;
	if (!bound_outputs && lhpf_binds_hosts(opt, LHPF_OUT) && !tb[TCA_LHPF_OUTPUTS])
		opt->outputs = TC_LHPF_MAX_PORTS;
	return lhpf_check_options(sch, opt, tb, extack);
}

int lhpf_put_options(struct sk_buff *skb, struct lhpf_options *opt)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(lhpf_u32_options); i++) {
		if (nla_put_u32(skb, lhpf_u32_options[i].attr,
				*lhpf_u32_field(opt, i)))
			return -EMSGSIZE;
	}
	for (i = 0; i < LHPF_SIDES; i++) {
		if (nla_put_u64_64bit(skb, TCA_LHPF_INPUT_RATE64 + i, opt->side_rate[i],
				      TCA_LHPF_PAD))
			return -EMSGSIZE;
	}
	return nla_put_u64_64bit(skb, TCA_LHPF_RATE64, opt->rate, TCA_LHPF_PAD);
}
