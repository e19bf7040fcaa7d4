/* SPDX-License-Identifier: GPL-2.0 */
/* The recount that a module built with LHPF_DEBUG=1 makes. */
#ifndef LHPF_QDISC_CHECK_H
#define LHPF_QDISC_CHECK_H

#include "types.h"

#ifdef LHPF_DEBUG
void lhpf_check(struct Qdisc *sch);
void lhpf_check_data_path(struct Qdisc *sch);
#else
static inline void lhpf_check(struct Qdisc *sch)
{
}

static inline void lhpf_check_data_path(struct Qdisc *sch)
{
}
#endif

#endif /* LHPF_QDISC_CHECK_H */
