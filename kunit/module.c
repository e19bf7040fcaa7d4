// SPDX-License-Identifier: GPL-2.0
/* The suites as a module, with the parameters that they share. */
#include <linux/module.h>

#include "harness.h"

unsigned int test_seed = 1;
module_param_named(seed, test_seed, uint, 0444);
MODULE_PARM_DESC(seed, "Seed of the random cases");

unsigned int test_effort = 1;
module_param_named(effort, test_effort, uint, 0444);
MODULE_PARM_DESC(effort, "Multiplies the number of random cases");

MODULE_DESCRIPTION("KUnit suites for the core of the lhpf qdisc");
MODULE_LICENSE("GPL");
