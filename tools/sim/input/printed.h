/* SPDX-License-Identifier: GPL-2.0 */
/* Matrices as programming languages print them. */
#ifndef SIM_PRINTED_H
#define SIM_PRINTED_H

/* Blanks out the brackets in place, which leaves plain rows. Other text stays as it is. */
void printed_unwrap(char *text);

#endif /* SIM_PRINTED_H */
