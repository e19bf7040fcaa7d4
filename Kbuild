# SPDX-License-Identifier: GPL-2.0
# The module, and the probes that tell kernels apart.

include $(src)/src/core.mk

obj-m := sch_lhpf.o
sch_lhpf-y := src/main.o $(patsubst %,src/%.o,$(call lhpf-core,$(src)))
sch_lhpf-y += $(addprefix src/qdisc/,aqm.o charge.o classes.o classify.o commit.o dequeue.o \
	drop.o drr.o enqueue.o filters.o flows.o hash.o headers.o hosts.o options.o pieces.o \
	sizes.o stats.o switch.o trace.o)

ccflags-y := -I$(src)/include -DLHPF_VERSION='"$(shell cat $(src)/VERSION)"'
# The kernel's define_trace.h includes ours by its path.
CFLAGS_src/qdisc/trace.o := -I$(src)/src/qdisc

ifeq ($(CONFIG_NETFILTER_INGRESS)$(CONFIG_NETFILTER_EGRESS)$(CONFIG_NET_CLS_ACT),yyy)
sch_lhpf-y += src/qdisc/direct.o $(addprefix src/link/,bridge.o device.o hooks.o members.o \
	netlink.o path.o receipt.o saved.o)
ccflags-y += -DLHPF_HAVE_LINK
endif

ifeq ($(LHPF_DEBUG),1)
sch_lhpf-y += src/qdisc/check.o
ccflags-y += -DLHPF_DEBUG
endif

# Stable and vendor kernels backport, so look at the headers, not the version.
# $(call lhpf-probe,FEATURE,pattern,header) defines LHPF_HAVE_FEATURE.
lhpf-probe = $(shell grep -qs '$(2)' $(srctree)/include/$(3) && \
		     echo -DLHPF_HAVE_$(1))

ccflags-y += $(call lhpf-probe,GSO_H,skb_gso_segment,net/gso.h)
ccflags-y += $(call lhpf-probe,CLASSIFY_QDISC,tcf_classify_qdisc,net/pkt_cls.h)
ccflags-y += $(call lhpf-probe,PKT_SEGS,pkt_segs;,net/sch_generic.h)
ccflags-y += $(call lhpf-probe,QDISC_OWNER,int[[:space:]]*owner;,net/sch_generic.h)
ccflags-y += $(call lhpf-probe,DROP_REASON,tcf_set_drop_reason,net/sch_generic.h)
ccflags-y += $(call lhpf-probe,QDISC_REASONS,tcf_set_qdisc_drop_reason,net/sch_generic.h)
ccflags-y += $(call lhpf-probe,OVERLIMIT_REASON,REASON_QDISC_OVERLIMIT,net/dropreason-core.h)
ccflags-y += $(call lhpf-probe,PURGE_REASON,REASON_QUEUE_PURGE,net/dropreason-core.h)
ccflags-y += $(call lhpf-probe,CONST_RANGE,const struct netlink_range_validation \*,net/netlink.h)
ccflags-y += $(call lhpf-probe,NETDEV_LOCK_H,netdev_lockdep_set_classes,net/netdev_lock.h)
ccflags-y += $(call lhpf-probe,NETNS_IMMUTABLE,netns_immutable:1,linux/netdevice.h)
ccflags-y += $(call lhpf-probe,NEWLINK_PARAMS,struct rtnl_newlink_params,net/rtnetlink.h)
