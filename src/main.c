// SPDX-License-Identifier: GPL-2.0
/* Kbuild cannot link an object into a module of its own name, so this stands in for it. */
#include "../sch_lhpf.c"
