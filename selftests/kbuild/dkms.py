#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""dkms.conf admits the kernels from the oldest tested one on, and no other."""
from lhpf_lib.shell import run
from lib import ktap

# As dkms reads and applies it.
ADMITTED = """. ./dkms.conf
for release in "$BUILD_EXCLUSIVE_KERNEL_MIN" "$@"; do
    [[ ! $release =~ $BUILD_EXCLUSIVE_KERNEL ]] || echo "$release"
done"""


def test_oldest_kernel():
    old = ["4.19.0-27-amd64", "5.10.0-36-amd64", "5.19.17", "6.0.0-6-amd64"]
    new = ["6.1.0-59-amd64", "6.9.1", "6.12.121+deb12-amd64", "7.0.4", "10.0.0"]
    ktap.equal(run(["bash", "-c", ADMITTED, "bash", *old, *new]).split(), ["6.1", *new])


ktap.main(ktap.collect(globals()))
