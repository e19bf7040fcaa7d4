/* SPDX-License-Identifier: GPL-2.0 */
/* Ports and VOQs as tc classes. */
#ifndef LHPF_QDISC_CLASSES_H
#define LHPF_QDISC_CLASSES_H

#include "types.h"

extern const struct Qdisc_class_ops lhpf_class_ops;

#endif /* LHPF_QDISC_CLASSES_H */
