/* SPDX-License-Identifier: GPL-2.0 */
/* LEMON's MaxWeightedMatching, for C. There is one graph at a time. */
#ifndef BENCH_LEMON_H
#define BENCH_LEMON_H

#ifdef __cplusplus
extern "C" {
#endif

void lemon_clear(void);
void lemon_add_edge(unsigned int in, unsigned int out, int weight);
void lemon_run(void);
long lemon_weight(void);

#ifdef __cplusplus
}
#endif

#endif /* BENCH_LEMON_H */
