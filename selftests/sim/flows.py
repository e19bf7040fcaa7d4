#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The command flows: sizes, starts and load, and the file of sizes."""
import collections
import csv
import io
import math
import resource
import tempfile
from pathlib import Path

from lib import ktap
from sim import SAMPLES, execute, near, output, refused, result

SIZES = (SAMPLES / "sizes.txt").read_text()
FLOWS = "flows --sizes - --rate 8gbit"
RATE = 1e9      # bytes a second
SHORT = f"{FLOWS} --ports 3 --load 0.5 --seconds 2ms"


def draw(options, sizes=SIZES):
    rows = csv.DictReader(io.StringIO(output(f"{FLOWS} {options}", sizes)))
    return [(row["src"], row["dst"], int(row["bytes"]), float(row["start"])) for row in rows]


def loads(flows, seconds):
    found = collections.Counter()
    for source, target, size, _ in flows:
        found[source, target] += size / RATE / seconds
    return found


def test_sizes_starts_and_load():
    flows = draw("--ports 4 --load 0.7 --seconds 4")
    pairs = loads(flows, 4)
    ktap.note(f"load {sum(pairs.values()) / 4:.4f} in {len(flows)} flows")
    near(sum(pairs.values()) / 4, 0.7, 0.02, "load")
    ktap.equal(set(pairs), {(a, b) for a in "1234" for b in "1234" if a != b})
    for pair, load in pairs.items():
        near(load, 0.7 / 3, 0.08, str(pair))
    for size, share in (500, 0.25), (1000, 0.5), (5500, 0.65), (200000, 0.975), (10**6, 1):
        near(sum(flow[2] <= size for flow in flows) / len(flows), share, 0.015, f"up to {size}")
    gaps = [after[3] - before[3] for before, after in zip(flows, flows[1:])]
    ktap.check(min(gaps) >= 0 and 3.99 < flows[-1][3] < 4, "starts rise, up to the end")
    for means in 0.5, 1, 2:
        near(sum(gap > means * 4 / len(gaps) for gap in gaps) / len(gaps), math.exp(-means),
             0.02, f"gaps of over {means} means")


def test_a_pattern_or_a_file_gives_the_pairs():
    one_size = "50000 1\n"
    flows = draw("--traffic diagonal --ports 3 --load 0.9 --seconds 1", one_size)
    ktap.equal({flow[2] for flow in flows}, {50000})
    near(loads(flows, 1)["3", "3"], 0.6, 0.04, "to itself")
    near(loads(flows, 1)["3", "1"], 0.3, 0.04, "to the next")
    with tempfile.TemporaryDirectory() as folder:
        rates = Path(folder, "rates.csv")
        rates.write_text('src,dst,rate\n"a,1",db,3\nb,db,1\n')
        pairs = loads(draw(f"--traffic {rates} --load 0.8 --seconds 1", one_size), 1)
    ktap.equal(set(pairs), {("a,1", "db"), ("b", "db")})
    near(pairs["a,1", "db"], 0.6, 0.04, "the busiest port has the load")


def test_a_seed_gives_one_workload_and_chance_is_said():
    first = execute(SHORT, SIZES)
    ktap.equal(output(SHORT, SIZES), first.stdout)
    ktap.check(output(SHORT + " --seed 0", SIZES) != first.stdout, "another seed differs")
    drawn = sum(flow[2] for flow in draw(SHORT.removeprefix(FLOWS))) / RATE / 0.002 / 3
    ktap.contains(first.stderr, f"load {drawn:.3g}, not 0.5")


def test_replay_takes_them():
    text = output(SHORT, SIZES)
    ktap.equal(execute("replay --rate 8gbit -", text).stderr, "")
    ktap.equal([(flow["input_name"], flow["output_name"], flow["bytes"])
                for flow in result("replay --rate 8gbit -", text)["flows"]],
               [flow[:3] for flow in draw(SHORT.removeprefix(FLOWS))])


def test_memory_is_linear_in_the_flows():
    """A tenth of a million, in a tenth of 400 MiB; drawing them keeps none."""
    def memory(mib):
        return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_DATA, (mib << 20,) * 2)}

    text = output(f"{FLOWS} --load 0.5 --seconds 50ms", "2000 1\n", **memory(2))
    near(text.count("\n"), 100000, 0.02, "flows")
    ktap.contains(output("replay --summary --jobs 1 --rate 8gbit -", text, **memory(40)),
                  str(text.count("\n") - 1))


def test_sizes_in_any_spelling():
    want = output(SHORT, "1024 0.25\n3072 1\n")
    for text in ("1024 25\n3072 100", "# web\nbytes,cdf\r\n1024,0.25\r\n3072,1.0\r\n",
                 "1.024;0,25\n3.072;1\n", "1KB\t25%\n3KB\t100%\n", "1.024e3 0.25\n3.072e3 1\n",
                 "Sizes of 2026\nsize (KB) cdf\n1 0.25\n3 1\n", "# size_kb cdf\n1 0.25\n3 1\n",
                 "size,cdf\nKB,%\n1,25\n3,100\n"):
        ktap.equal(output(SHORT, text), want, text)


def test_refusals():
    for words, text, *message in (
            ("flows", "", "--sizes"),
            ("flows --sizes -", SIZES, "--rate"),
            (FLOWS, SIZES, "--seconds"),
            (f"{FLOWS} --seconds 0", SIZES, "such as 10"),
            (f"{FLOWS} --seconds 1", SIZES, "--load"),
            (f"{FLOWS} --load 1 --seconds 1e9", SIZES, "lower --seconds"),
            (f"{SHORT} --traffic zipf", SIZES, "Poisson"),
            (SHORT, "", "no sizes"),
            (SHORT, "10 0.5\n20 0.9\n", "line 2", "1 or 100"),
            (SHORT, "0.5 1000\n1 2000\n", "second column"),
            (SHORT, "10 0.5\n20 0.3\n30 0.2\n", "line 2", "all smaller sizes"),
            (SHORT, "20 0.5\n10 1\n", "line 2", "sort"),
            (SHORT, "x 0.5\n20 1\n", "line 1", "not a number"),
            (SHORT, "10 -0.5\n20 1\n", "negative"),
            (SHORT, "6 1 0.5\n20 1 1\n", "line 1", "no other cell"),
            (SHORT, "packets,cdf\n6,0.5\n20,1\n", "must be bytes")):
        refused(words, text, *message)


ktap.main(ktap.collect(globals()))
