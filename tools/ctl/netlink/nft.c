// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>

/* After the C library's, whose definitions they would repeat. */
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>

#include "netlink/attr.h"
#include "netlink/nft.h"

/* NFTA_DEVICE_PREFIX, which older headers lack. */
#define DEVICE_PREFIX	2

struct nl_msg *nft_request(int type, int flags, int family)
{
	struct nfgenmsg header = { .nfgen_family = family };

	return new_request(NFNL_SUBSYS_NFTABLES << 8 | type, flags, &header,
			   sizeof(header));
}

struct nlattr *nft_attr(struct nlmsghdr *reply, int type)
{
	return nlmsg_find_attr(reply, sizeof(struct nfgenmsg), type);
}

int nft_dump(struct kernel *kernel, int type, int family, reply_fn *on_reply, void *context)
{
	struct nl_sock *socket = socket_open(NETLINK_NETFILTER);
	int err = 0;

	if (socket)
		err = kernel_dump(kernel, socket, nft_request(type, NLM_F_DUMP, family),
				  on_reply, context);
	nl_socket_free(socket);
	/* EINVAL is what a subsystem that does not exist answers. */
	return err == -EINVAL ? 0 : err;
}

static void add_hook(struct nft_hooks *hooks, struct nft_hook hook)
{
	hooks->at = make_room(hooks->at, hooks->count, sizeof(hook));
	hooks->at[hooks->count++] = hook;
}

static void add_devices(struct nft_hooks *hooks, struct nft_hook hook, struct nlattr *devices)
{
	struct nlattr *device;
	int left;

	if (!devices)
		return;
	nla_for_each_nested(device, devices, left) {
		get_string(device, hook.device, sizeof(hook.device));
		hook.prefix = nla_type(device) == DEVICE_PREFIX;
		add_hook(hooks, hook);
	}
}

static void note_flowtable(struct nlmsghdr *reply, void *hooks)
{
	struct nft_hook hook = { .flowtable = true };

	get_string(nft_attr(reply, NFTA_FLOWTABLE_NAME), hook.name, sizeof(hook.name));
	add_devices(hooks, hook,
		    child(nft_attr(reply, NFTA_FLOWTABLE_HOOK), NFTA_FLOWTABLE_HOOK_DEVS));
}

struct reading {
	struct nft_hooks *hooks;
	struct nft_hooks forwarders;	/* the tables that have a "fwd", by name alone */
};

static void note_rule(struct nlmsghdr *reply, void *context)
{
	struct nlattr *list = nft_attr(reply, NFTA_RULE_EXPRESSIONS), *expression;
	struct reading *reading = context;
	struct nft_hook table = {};
	char kind[KIND_SIZE];
	int left;

	if (!list)
		return;
	get_string(nft_attr(reply, NFTA_RULE_TABLE), table.name, sizeof(table.name));
	nla_for_each_nested(expression, list, left) {
		get_string(child(expression, NFTA_EXPR_NAME), kind, sizeof(kind));
		if (!strcmp(kind, "fwd"))
			add_hook(&reading->forwarders, table);
	}
}

static void note_chain(struct nlmsghdr *reply, void *context)
{
	struct nlattr *at = nft_attr(reply, NFTA_CHAIN_HOOK);
	struct reading *reading = context;
	struct nft_hook hook = {};
	bool forwards = false;

	get_string(nft_attr(reply, NFTA_CHAIN_TABLE), hook.name, sizeof(hook.name));
	for (size_t i = 0; i < reading->forwarders.count; i++)
		forwards |= !strcmp(reading->forwarders.at[i].name, hook.name);
	if (!at || !forwards || ntohl(get_number(child(at, NFTA_HOOK_HOOKNUM))) != NF_NETDEV_INGRESS)
		return;

	if (child(at, NFTA_HOOK_DEVS)) {
		add_devices(reading->hooks, hook, child(at, NFTA_HOOK_DEVS));
	} else {
		get_string(child(at, NFTA_HOOK_DEV), hook.device, sizeof(hook.device));
		add_hook(reading->hooks, hook);
	}
}

int nft_hooks_read(struct kernel *kernel, struct nft_hooks *hooks)
{
	struct reading reading = { .hooks = hooks };
	int err;

	*hooks = (struct nft_hooks){};
	err = nft_dump(kernel, NFT_MSG_GETFLOWTABLE, NFPROTO_UNSPEC, note_flowtable, hooks) ?:
	      nft_dump(kernel, NFT_MSG_GETRULE, NFPROTO_NETDEV, note_rule, &reading) ?:
	      nft_dump(kernel, NFT_MSG_GETCHAIN, NFPROTO_NETDEV, note_chain, &reading);
	free(reading.forwarders.at);
	hooks->unreadable = err == -EPERM;
	return !err || hooks->unreadable ? 0 : unreadable(kernel);
}

bool nft_hook_is_on(const struct nft_hook *hook, const char *device)
{
	return !strncmp(hook->device, device, hook->prefix ? strlen(hook->device) : IFNAMSIZ);
}

struct text nft_hook_fault(const struct nft_hook *hook, const char *device)
{
	if (hook->flowtable)
		return text_of("%s is in the flowtable %s: the connections that it offloads are not limited",
			       device, hook->name);
	return text_of("%s has an ingress chain in the nftables table %s: what that sends on with \"fwd\" is not limited",
		       device, hook->name);
}

struct text nft_hook_remedy(const struct nft_hook *hook, const char *device)
{
	return hook->flowtable ? text_of("take %s out of the flowtable's devices", device) :
				 text_of("remove the fwd rule, and route or bridge those packets");
}
