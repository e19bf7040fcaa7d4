#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What other programs export, and the rule for doubt."""
import json
import resource
import subprocess
import unicodedata

from lib import ktap
from sim import SAMPLES, execute, output, refused, result

MATRIX = [[0, 0, 700], [8000, 0, 0], [5000, 0, 0]]
ADDRESSES = [f"198.51.100.{host}" for host in (1, 2, 3)]
EDGES = "--format edges"


def sample(name):
    return (SAMPLES / name).read_text()


def read(data, options="", **how):
    done = execute(f"matrix --json {options} -", data, **how)
    ktap.equal(done.returncode, 0, f"status for {data!r:.400} ({done.stderr})")
    return json.loads(done.stdout), done.stderr


def expect(data, form, *warnings, options="", matrix=MATRIX):
    seen, said = read(data, options)
    ktap.equal((seen["format"], seen["matrix"], len(said.splitlines())),
               (form, matrix, len(warnings)), f"{data!r} ({said})")
    ktap.contains(said, *warnings)
    return seen


def test_nfdump():
    ktap.equal(expect(sample("nfdump.json"), "edges", '"in_bytes"')["input_names"], ADDRESSES)
    text = sample("nfdump.csv")
    ktap.equal(expect(text, "edges", '"ibyt"', "line 5")["input_names"], ADDRESSES)
    padded = "".join(line + "," * (14 - line.count(",")) + "\n" for line in text.splitlines())
    expect(padded, "edges", '"ibyt"', "line 5")
    lines = text.splitlines(keepends=True)
    expect("".join(lines[:2] + lines[4:]), "edges", '"ibyt"', "line 3", matrix=[[0, 0], [8000, 0]])
    ktap.equal([flow["start"] for flow in result("replay --rate 1gbit -", text)["flows"]],
               [0, 1, 2])


def test_conversations_go_both_ways():
    for text in sample("wireshark.csv"), sample("tshark.txt"):
        ktap.equal(expect(text, "conversations")["input_names"], ADDRESSES)
        ktap.equal(result("clear -", text)["packets"], 15)
        ktap.equal([flow["start"] for flow in result("replay --rate 1gbit -", text)["flows"]],
                   [0, 1, 1])
    rounded = sample("wireshark.csv").replace("8,8000,0.25", '8,"8 kB",0.25')
    expect(rounded.encode("cp1252", "replace"), "conversations")
    refused("matrix -", sample("tshark.txt") * 2, "one table")


def test_a_record_of_both_directions_gives_each():
    log = sample("zeek.log")
    keys = log.partition("#fields\t")[2].partition("\n")[0].split()
    lines = "".join(json.dumps(dict(zip(keys, line.split()))) + "\n"
                    for line in log.splitlines() if not line.startswith("#"))
    for text in log, lines, sample("argus.csv"):
        ktap.equal(expect(text, "edges", "two directions")["input_names"], ADDRESSES)
        ktap.equal([(flow["input"], flow["bytes"], round(flow["start"], 3))
                    for flow in result("replay --rate 1gbit -", text)["flows"]],
                   [(2, 8000, 0), (1, 700, 1.5), (3, 5000, 1.5)], text)
    ktap.equal(result("clear -", log)["packets"], 15)
    refused("clear -", sample("argus.csv"), '"TotPkts" counts both', "--unit 1500")
    ktap.equal(result("clear --unit 1500 -", sample("argus.csv"))["packets"], 11)
    refused("matrix -", sample("argus.csv").replace("5700", "600"), "line 3", "less than")
    expect(log, "edges", options="--columns id.resp_h,id.orig_h,resp_bytes",
           matrix=[[0, 0, 0], [8000, 0, 0], [5000, 0, 0]])


def test_what_is_not_read_has_a_remedy_that_works():
    trace = "3 2\n0 10 2 2 1 1 0 8 2 0 5\n1 260 1 1 1 0 2 1.5\n"
    refused("replay --rate 1gbit -", trace, "Sincronia")
    program = execute("matrix -", trace).stderr.split("awk '")[1].split("' FILE")[0]
    listed = subprocess.check_output(["awk", program], input=trace, text=True)
    ktap.equal([(flow["input_name"], flow["output_name"], flow["bytes"] / 2**20, flow["start"])
                for flow in result("replay --rate 1gbit -", listed)["flows"]],
               [("1", "0", 8, 0), ("2", "0", 5, 0), ("0", "2", 1.5, 0.25)])
    long = "".join(f"{size}000 {size / 10}\n" for size in range(1001))
    for sizes in sample("sizes.txt"), long:
        refused("clear -", sizes, "distribution of sizes", "lhpf-sim flows --sizes")
    ktap.equal(read(sample("sizes.txt"), "--format matrix")[0]["outputs"], 2)
    ktap.equal(read("0 0\n1 0\n2 1\n")[0]["format"], "matrix")


def test_a_frame_without_addresses_is_skipped():
    one, two, three = ADDRESSES
    expect(f"frame.number,ip.src,ip.dst,frame.len\n1,{two},{one},8000\n2,,,42\n3,,,60\n"
           f"4,{three},{one},5000\n5,{one},{three},700\n", "edges", "line 3 names no hosts")


def test_arrivals():
    text = sample("arrivals.txt")
    expect(text, "arrivals", "--format matrix",
           matrix=[[0, 3000, 1500], [1500, 1500, 0], [1500, 0, 0]])
    ktap.equal(read(text, "--format matrix")[0]["outputs"], 4)
    ktap.equal(result("clear -", text)["slots"], 3)
    seen, said = read(output("arrivals --ports 3 --load 1 --slots 10k"))
    ktap.equal(([sum(row) for row in seen["matrix"]], said), ([15000000] * 3, ""))
    for table in "10 20 30 40\n50 60 70 80\n", "".join(text.splitlines(keepends=True)[:4]):
        ktap.equal(read(table)[0]["format"], "matrix", table)


def test_flow_files():
    expect(sample("hpcc.txt"), "hpcc")
    expect(sample("hpcc.txt") + "\nFirst line: the number of flows\n", "hpcc", "line 6")
    expect(sample("flows.cm"), "htsim")
    refused("matrix -", sample("hpcc.txt").replace(" 700", ""), "--format hpcc", "line 4")
    refused("matrix -", sample("flows.cm").replace("size 700", ""), "line 5", "no size")


def test_each_other_reading_is_named_and_works():
    for text, flags, options, form in (
            (sample("hpcc.txt").partition("\n")[2], "--format hpcc", "", "hpcc"),
            ("job,map_id,reduce_id,bytes\n0,1,0,8000\n0,2,0,5000\n0,0,2,700\n",
             f"{EDGES} --columns", " map_id,reduce_id,bytes", "edges"),
            ("1 0 3000\n1 0 5000\n2 0 5000\n0 2 700\n", EDGES, "", "edges"),
            ("0 0 700 8000 0 0 5000 0 0\n", "--format flat", "", "flat")):
        ktap.contains(read(text)[1], "read as a matrix", flags)
        expect(text, form, options=flags + options)
        ktap.check(flags not in read(text, "--format matrix")[1], text)


def test_only_a_square_or_its_labels_bring_silence():
    for rows in range(1, 8):
        for columns in range(1, 11):
            said = read((" ".join(["7"] * columns) + "\n") * rows)[1]
            ktap.equal("--format matrix" in said, rows != columns, f"{rows} x {columns}")
    for text, silent in (
            (",a,b,c\nx,1,2,3\ny,4,5,6\n", True), ("out1,out2,out3\n1,2,3\n", True),
            ("from\\to,1,2,3\n1,7,7,7\n2,7,7,7\n", True),
            (output("matrix --json --format matrix -", "1 2 3\n"), True),
            ("u,v,w\n1,2,3\n", False), ("x,1,2,3\ny,4,5,6\n", False),
            (",u,v,w\n0,1,2,3\n1,4,5,6\n", False), (",a,b,c\nx,1,2,3\nx,4,5,6\n", False),
            ("when,a,b,c,d\n2026-01-02,1,2,3,4\n2026-01-03,1,2,3,4\n", False)):
        ktap.equal("--format matrix" not in read(text)[1], silent, text)


def test_a_graphs_links_are_no_traffic():
    ktap.equal(expect(sample("node-link.json"), "edges")["input_names"], ["1st", "2nd", "3rd"])
    links = json.dumps(json.loads(sample("node-link.json")) | {"graph": {}})
    for text, heading in ((links, "dist"), (links.replace("dist", "weight"), "weight"),
                          ("source,target,capacity\n0,1,5\n", "capacity")):
        ktap.contains(read(text)[1], f'"{heading}" is taken for traffic', "--columns")
        ktap.equal(read(text, f"--columns source,target,{heading}")[1], "")


def test_sizes_with_units():
    sizes = [[0, 65536], [1572864, 0]]
    for text, form in (("0 64K\n1.5M 0\n", "matrix"), ("0;64 KiB\n1,5 MB;0 bytes\n", "matrix"),
                       ("ID\tparent_id\tsrc\tdst\tsize\n0\t-1\t0\t1\t64KB\n1\t0,2\t1\t0\t1.5MB\n",
                        "edges"), ("web db 64 KB\ndb web 1.5 MB\n", "edges")):
        expect(text, form, matrix=sizes)
    ktap.equal(expect("1A,0,1\n1B,2,0\n", "matrix", matrix=[[0, 1], [2, 0]])["input_names"],
               ["1A", "1B"])


def test_no_extra_port():
    expect("from,x,y,All\nx,0,4,4\ny,5,0,5\nAll,5,4,9\nTotal,10,8,18\n", "matrix", '"All" holds',
           matrix=[[0, 4], [5, 0]])
    expect("src,dst,bytes\n" + "".join(f"{unicodedata.normalize(form, 'Zürich')},db,2\n"
                                       for form in ("NFD", "NFC")),
           "edges", matrix=[[0, 4], [0, 0]])


def test_a_trace_without_its_first_line():
    trace = sample("trace.txt")
    ktap.equal(result("clear -", trace.partition("\n")[2]), result("clear -", trace))


def test_what_0_2_0_saved_still_opens():
    for name in "matrix-0.2.0.json", "matrix-0.2.0.csv":
        seen = expect(sample(name), "matrix", matrix=[[1, 2, 3], [4, 5, 6]])
        ktap.equal(seen["output_names"], ["1", "2", "3"])


def test_large_json():
    def memory(mib):
        return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (mib << 20,) * 2)}

    # A tenth of the largest file, in a tenth of a gigabyte.
    records = ",".join(f'{{"src":{n % 9},"dst":{n % 7},"bytes":1}}' for n in range(220000))
    ktap.equal(sum(map(sum, read(f"[{records}]", **memory(100))[0]["matrix"])), 220000)
    refused("matrix -", f'{{"flows":[{records}]}}', "out of memory", "limit", "list of records",
            **memory(100))
    refused("matrix -", f"[{records[:2700]}", "bad JSON")
    expect('[{"src": 1, "dst": 0}, {"dst": 0, "src": 1, "bytes": 4}]', "edges", "empty cells",
           matrix=[[0, 0], [4, 0]])


ktap.main(ktap.collect(globals()))
