/* SPDX-License-Identifier: GPL-2.0 */
/* The options, to and from netlink. */
#ifndef LHPF_QDISC_OPTIONS_H
#define LHPF_QDISC_OPTIONS_H

#include "types.h"

extern const struct lhpf_options lhpf_defaults;
extern const struct nla_policy lhpf_nla_policy[TCA_LHPF_MAX + 1];
int lhpf_check_port_rate(u64 rate, const struct nlattr *attr, struct netlink_ext_ack *extack);
int lhpf_check_burst(u32 burst, const struct nlattr *attr, struct netlink_ext_ack *extack);
void lhpf_warn_of_ports(const struct lhpf_qdisc *q, struct netlink_ext_ack *extack);
void lhpf_warn_of_options(const struct lhpf_qdisc *q, struct netlink_ext_ack *extack);
int lhpf_parse_options(struct Qdisc *sch, struct lhpf_options *opt, const struct nlattr *nest,
		       struct netlink_ext_ack *extack);
int lhpf_put_options(struct sk_buff *skb, struct lhpf_options *opt);

#endif /* LHPF_QDISC_OPTIONS_H */
