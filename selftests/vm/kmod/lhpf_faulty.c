// SPDX-License-Identifier: GPL-2.0
/*
 * Commits the fault whose name is written to its parameter, to prove that the
 * debug kernel reports it and that the VM runner notices.
 */
#include <linux/list.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

static DEFINE_SPINLOCK(first);	/* these two guard nothing */
static DEFINE_SPINLOCK(second);	/* and are only taken in both orders */

static void use_after_free(void)
{
	char *object = kzalloc(32, GFP_KERNEL), *stale = object;

	OPTIMIZER_HIDE_VAR(stale);
	kfree(object);
	if (stale)
		pr_info("%d\n", READ_ONCE(*stale));
}

static void bad_shift(void)
{
	unsigned int bits = 40;

	OPTIMIZER_HIDE_VAR(bits);
	pr_info("%u\n", 1U << bits);
}

static void nest(spinlock_t *outer, spinlock_t *inner)
{
	spin_lock(outer);
	spin_lock(inner);
	spin_unlock(inner);
	spin_unlock(outer);
}

static void lock_inversion(void)
{
	nest(&first, &second);
	nest(&second, &first);
}

static void atomic_sleep(void)
{
	spin_lock(&first);
	might_sleep();
	spin_unlock(&first);
}

static void double_add(void)
{
	struct list_head entry;
	LIST_HEAD(list);

	list_add(&entry, &list);
	list_add(&entry, &list);
}

/* Several, since a stale pointer on some stack may hide any one of them. */
static void leak(void)
{
	void *object;
	int i;

	for (i = 0; i < 4; i++) {
		object = kmalloc(200, GFP_KERNEL);
		if (object)
			memset(object, i + 1, 200);
		barrier_data(object);
	}
}

static const struct {
	const char *name;
	void (*commit)(void);
} faults[] = {
	{ "use-after-free", use_after_free },
	{ "bad-shift", bad_shift },
	{ "lock-inversion", lock_inversion },
	{ "atomic-sleep", atomic_sleep },
	{ "double-add", double_add },
	{ "leak", leak },
};

static int fault_set(const char *name, const struct kernel_param *kp)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(faults); i++) {
		if (sysfs_streq(name, faults[i].name)) {
			faults[i].commit();
			return 0;
		}
	}
	return -EINVAL;
}

module_param_call(fault, fault_set, NULL, NULL, 0200);
MODULE_DESCRIPTION("Deliberate faults, for testing the test kernel");
MODULE_LICENSE("GPL");
