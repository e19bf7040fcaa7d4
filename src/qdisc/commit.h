/* SPDX-License-Identifier: GPL-2.0 */
/* Putting options into force. */
#ifndef LHPF_QDISC_COMMIT_H
#define LHPF_QDISC_COMMIT_H

#include "types.h"

void lhpf_apply_options(struct Qdisc *sch);
int lhpf_commit(struct Qdisc *sch, const struct lhpf_options *opt, struct netlink_ext_ack *extack);

#endif /* LHPF_QDISC_COMMIT_H */
