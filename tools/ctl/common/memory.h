/* SPDX-License-Identifier: GPL-2.0 */
/* Allocation, which exits when memory runs out, and hashing. */
#ifndef LHPFCTL_COMMON_MEMORY_H
#define LHPFCTL_COMMON_MEMORY_H

#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed. */
void *allocate(size_t count, size_t size);
/* Returns @array, which has @count elements, with room for one more. */
void *make_room(void *array, size_t count, size_t size);
/* Returns @memory, unless it is NULL. */
void *must_have(void *memory);

#define HASH_START	2166136261U

/* FNV-1a. Names of devices are made from it, so it cannot change. */
uint32_t hash_bytes(uint32_t hash, const void *bytes, size_t size);

#endif /* LHPFCTL_COMMON_MEMORY_H */
