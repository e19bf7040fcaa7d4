// SPDX-License-Identifier: GPL-2.0
/* Adding, changing and removing a link's members. All of it runs under RTNL. */
#include <net/netlink.h>

#include "hooks.h"
#include "members.h"
#include "receipt.h"

/* Every link, in every namespace. */
LIST_HEAD(lhpf_links);

struct lhpf_member *lhpf_member_of(const struct net_device *dev)
{
	struct lhpf_member *member;
	struct lhpf_link *link;

	list_for_each_entry(link, &lhpf_links, node) {
		member = xa_load(&link->members, dev->ifindex);
		if (member && member->dev == dev)
			return member;
	}
	return NULL;
}

static void lhpf_member_set_addresses(struct lhpf_member *member,
				      const struct lhpf_destination *want)
{
	int i;

	for (i = 0; i < LHPF_FAMILIES; i++)
		lhpf_destination_set(member->link, &member->behind[i], &want[i].address,
				     TC_LHPF_OUTPUT(member->exit));
}

/* Packets that the link holds go back to the device, if that still exists. */
void lhpf_member_remove(struct lhpf_member *member)
{
	const struct lhpf_destination none[LHPF_FAMILIES] = {};
	struct lhpf_link *link = member->link;

	lhpf_member_set_addresses(member, none);
	nf_unregister_net_hooks(dev_net(link->dev), member->hooks, NF_NETDEV_NUMHOOKS);
	if (member->input)
		xa_erase(&link->inputs, member->input);
	xa_erase(&link->members, member->dev->ifindex);
	link->count--;
	kfree_rcu(member, rcu);
}

void lhpf_members_remove_all(struct lhpf_link *link)
{
	struct lhpf_member *member;
	unsigned long ifindex;

	xa_for_each(&link->members, ifindex, member)
		lhpf_member_remove(member);
	/* An insertion that ran out of memory may have left empty nodes. */
	xa_destroy(&link->members);
	xa_destroy(&link->inputs);
}

/* Of hooks with one priority the oldest runs last, and a packet resumes after all. */
static bool lhpf_hooks_are_last(const struct lhpf_member *member)
{
	bool last;

	rcu_read_lock();
	last = lhpf_last_hook(rcu_dereference(member->dev->nf_hooks_ingress)) == member &&
	       lhpf_last_hook(rcu_dereference(member->dev->nf_hooks_egress)) == member;
	rcu_read_unlock();
	return last;
}

/* Returns a member that takes nothing yet, or an ERR_PTR(). */
static struct lhpf_member *lhpf_member_add(struct lhpf_link *link, struct net_device *dev,
					   struct netlink_ext_ack *extack)
{
	struct lhpf_member *member;
	int i, err;

	if (link->count == LHPF_MAX_MEMBERS) {
		NL_SET_ERR_MSG(extack,
			       "lhpf: the limit is " __stringify(LHPF_MAX_MEMBERS) " members");
		return ERR_PTR(-ENOSPC);
	}
	member = kzalloc(sizeof(*member), GFP_KERNEL_ACCOUNT);
	if (!member)
		return ERR_PTR(-ENOMEM);

	member->link = link;
	member->dev = dev;
	for (i = 0; i < NF_NETDEV_NUMHOOKS; i++)
		member->hooks[i] = (struct nf_hook_ops){
			.hook = i == NF_NETDEV_INGRESS ? lhpf_entry_hook : lhpf_exit_hook,
			.dev = dev,
			.priv = member,
			.pf = NFPROTO_NETDEV,
			.hooknum = i,
			.priority = INT_MAX,
		};
	err = nf_register_net_hooks(dev_net(dev), member->hooks, NF_NETDEV_NUMHOOKS);
	if (err) {
		kfree_rcu(member, rcu);
		return ERR_PTR(err);
	}

	link->count++;
	err = xa_insert(&link->members, dev->ifindex, member, GFP_KERNEL_ACCOUNT);
	if (!err && !lhpf_hooks_are_last(member)) {
		NL_SET_ERR_MSG(extack,
			       "lhpf: the device has a chain of priority 2147483647, which packets would skip; lower its priority");
		err = -EBUSY;
	}
	if (err) {
		lhpf_member_remove(member);
		return ERR_PTR(err);
	}
	return member;
}

static int lhpf_member_check(struct lhpf_link *link, const struct net_device *dev,
			     const struct lhpf_member *member, const struct lhpf_member *want,
			     struct netlink_ext_ack *extack)
{
	const struct lhpf_member *rival = xa_load(&link->inputs, want->input);

	if (dev->netdev_ops == link->dev->netdev_ops) {
		NL_SET_ERR_MSG(extack, "lhpf: one link cannot be a member of another");
		return -ELOOP;
	}
	if (member && member->link != link) {
		NL_SET_ERR_MSG(extack, "lhpf: the device is a member of another link");
		return -EBUSY;
	}
	if (rival && rival != member) {
		NL_SET_ERR_MSG(extack, "lhpf: another member has that input");
		return -EEXIST;
	}
	if (want->stamp && !want->input) {
		NL_SET_ERR_MSG(extack, "lhpf: a member needs an input to stamp packets with");
		return -EINVAL;
	}
	return 0;
}

/* Makes @dev a member with the settings of @want. A failure changes nothing. */
int lhpf_member_set(struct lhpf_link *link, struct net_device *dev, const struct lhpf_member *want,
		    struct netlink_ext_ack *extack)
{
	struct lhpf_member *old = lhpf_member_of(dev), *member;
	int err;

	err = lhpf_member_check(link, dev, old, want, extack);
	if (err)
		return err;
	member = old ?: lhpf_member_add(link, dev, extack);
	if (IS_ERR(member))
		return PTR_ERR(member);

	if (want->input && want->input != member->input) {
		err = xa_insert(&link->inputs, want->input, member, GFP_KERNEL_ACCOUNT);
		if (err) {
			if (!old)
				lhpf_member_remove(member);
			return err;
		}
	}
	if (member->input && member->input != want->input)
		xa_erase(&link->inputs, member->input);

	WRITE_ONCE(member->input, want->input);
	WRITE_ONCE(member->stamp, want->stamp);
	WRITE_ONCE(member->entry, want->entry);
	WRITE_ONCE(member->exit, want->exit);
	lhpf_member_set_addresses(member, want->behind);
	return 0;
}
