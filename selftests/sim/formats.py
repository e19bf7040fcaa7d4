#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Edge lists, series and the exchange formats, and the guess between them."""
import itertools
import json
import tempfile
from pathlib import Path

from lib import ktap
from sim import SAMPLES, as_text, execute, output, refused, result

MATRIX = [[0, 9, 2], [4, 0, 7], [1, 6, 0]]
NAMES = ["edge", "app", "store"]
ADDRESSES = ["192.168.100.9", "192.168.100.101", "192.168.100.200"]
PAIRS = [(i, o, amount) for i, row in enumerate(MATRIX)
         for o, amount in enumerate(row) if amount]
FROM_0, FROM_1 = ["0", "1", "2"], ["1", "2", "3"]


def sample(name):
    return (SAMPLES / name).read_text()


def edges(line, hosts=NAMES):
    return "".join(line.format(s=hosts[i], d=hosts[o], n=amount, k=k) + "\n"
                   for k, (i, o, amount) in enumerate(PAIRS))


def labelled(hosts, scale=1):
    return "from," + ",".join(hosts) + "\n" + "".join(
        ",".join([host, *(str(scale * cell) for cell in row)]) + "\n"
        for host, row in zip(hosts, MATRIX))


def read(data, options=""):
    """Return what the program made of a file, and what it warned of."""
    done = execute(f"matrix --json {options} -", data)
    ktap.equal(done.returncode, 0, f"status for {data!r:.400} ({done.stderr})")
    return json.loads(done.stdout), done.stderr


def expect(data, form, names, options="", warning=None):
    seen, said = read(data, options)
    ktap.equal((seen["matrix"], seen["format"], seen["input_names"],
                seen["output_names"]), (MATRIX, form, names, names),
               repr(data))
    if warning:
        ktap.contains(said, warning)
    else:
        ktap.equal(said, "", f"warnings for {data!r}")


def test_samples():
    for name, form, names in (
            ("edges.csv", "edges", NAMES),
            ("edges-named.txt", "edges", NAMES),
            ("edges-numbered.csv", "edges", FROM_0),
            ("edges-addresses.tsv", "edges", ADDRESSES),
            ("records.json", "edges", NAMES),
            ("coordinate.mtx", "mtx", FROM_1), ("array.mtx", "mtx", FROM_1),
            ("margins.csv", "matrix", NAMES), ("pivot.csv", "matrix", FROM_1),
            ("sndlib.txt", "sndlib", NAMES), ("sndlib.xml", "sndlib", NAMES),
            ("totem.xml", "totem", NAMES)):
        text = sample(name)
        expect(text, form, names)
        expect(text, form, names, f"--format {form}")
        expect(text.replace("\n", "\r\n").encode("utf-16"), form, names)
        cleared = result("clear -", text)
        ktap.equal((cleared["packets"], cleared["slots"], cleared["format"]),
                   (29, 15, form), name)


def test_edge_columns_in_any_order():
    columns = {"Source": "{s}", "dst_host": "{d}", "Bytes": "{n}", "id": "{k}"}
    for order, mark, hosts in itertools.product(
            itertools.permutations(columns), ",;\t ", (NAMES, FROM_0)):
        expect(mark.join(order) + "\n" +
               edges(mark.join(map(columns.get, order)), hosts),
               "edges", hosts)


def test_edge_lists_as_people_save_them():
    plain = edges("{s},{d},{n}")
    for text, hosts in (
            (plain, NAMES),
            (edges("{n};{s};{d}"), NAMES),
            (edges("{s} -> {d}: {n}"), NAMES),
            (edges("{s} {d} {n},0"), NAMES),
            (edges("{s} {d} {n}", ADDRESSES), ADDRESSES),
            (edges("{s} {d} {n}", ["2001:db8::1", "2001:db8::2", "2001:db8::a"]),
             ["2001:db8::1", "2001:db8::2", "2001:db8::a"]),
            (edges("2026-01-02 10:00:0{k} {s} {d} {n}"), NAMES),
            ("Traffic from 1 to 2 May\n\nsrc dst n\n" + edges("{s} {d} {n}"),
             NAMES),
            ("# dst src bytes\n" + edges("{d}.0e0 {s}.0e0 {n}.0e0", FROM_0),
             FROM_0),
            ("Source IP  Dest IP  Size (bytes)\n" +
             edges("{s} {d} {n}", ADDRESSES), ADDRESSES),
            ("  src dst bytes\n" + edges("{k} {s} {d} {n}", FROM_0), FROM_0),
            (",from,to,n\n" + edges("{k},{s},{d},{n}", FROM_0), FROM_0),
            ("Ziel;Quelle;Menge\n" + edges("{d};{s};{n},00", FROM_0), FROM_0),
            ("| src | dst | bytes |\n|---|---|---|\n" +
             edges("| {s} | {d} | {n} |"), NAMES),
            ("src,dst,bytes\n-,-,B\n" + plain + "src,dst,bytes\napp,edge,0\n",
             NAMES),
            ("src,dst\n" + "".join(f"{NAMES[i]},{NAMES[o]}\n" * n
                                   for i, o, n in PAIRS), NAMES),
            (edges('{{"src": "{s}", "dst": "{d}", "bytes": {n}}}'), NAMES)):
        expect(text, "edges", hosts)


def test_doubtful_edge_lists_get_a_warning():
    plain = edges("{s},{d},{n}")
    for text, hosts, warning in (
            ("kto,komu,ile\n" + plain, NAMES, "column 1 is taken to send"),
            ("kto,komu,bytes\n" + edges("{s},{d},{n}", FROM_0), FROM_0,
             "--columns"),
            ("Shuffle of May\n" + edges("{s} {d} {n}"), NAMES, "line 2 on"),
            ("src,dst,n\n" + plain + "Total,,29\n", NAMES, "line 8"),
            ("src,dst,packets,bytes\n" + edges("{s},{d},1,{n}"), NAMES,
             'taken from "bytes"')):
        expect(text, "edges", hosts, warning=warning)
    for text, warning in (
            ("Traffic week 12\n" + edges("{s} {d} {n}"), "a title"),
            ("a b 5\na c 3\n", "--format edges"),
            ("Traffic\nu;v;w\n" + edges("{s};{d};{n}", FROM_0), "--format edges"),
            ("node1 node2 n\n" + edges("{s} {d} {n}", FROM_0), "--format edges"),
            ("src,dst,x,y\n0,1,2,3\n", "--format edges"),
            (edges("{s} {d}", FROM_0), "--format edges"),
            (edges("17{k} {s} {d} {n}", FROM_0), "--format edges"),
            (edges("{s},{d},{n}.500"), "--decimal"),
            (plain + "App,edge,1\n", '"app" and "App"'),
            ("src,dst,n\n0,1,1\n1,NaN,1\n", '"NaN" is read as a host')):
        ktap.contains(read(text)[1], warning)


def test_bare_numbers_need_a_word_from_the_user():
    bare = sample("edges-bare.txt")
    seen, said = read(bare)
    ktap.equal((seen["format"], seen["inputs"]), ("matrix", 6))
    ktap.contains(said, "--format edges")
    ktap.equal(read(bare, "--format matrix"), (seen, ""))
    expect(bare, "edges", FROM_1, "--format edges")
    expect(edges("{n} 77 {d} {s}", FROM_1), "edges", FROM_1, "--columns 4,3,1")
    expect("a,b,c,d\n" + edges("{n},77,{d},{s}"), "edges", NAMES,
           "--columns d,C,a")


def test_many_hosts():
    def mesh(sources, targets):
        return "".join(f"{s},{d},1\n" for s in sources for d in targets
                       if s != d)

    for header in "src,dst,packets\n", "":
        got = result("clear -", header + mesh(range(20), range(20)))
        ktap.equal((got["inputs"], got["outputs"], got["packets"],
                    got["slots"]), (20, 20, 380, 19))
        ktap.equal(got["input_names"], [str(host) for host in range(20)])
    got = result("clear -", mesh(range(200), range(200, 300)))
    ktap.equal((got["inputs"], got["outputs"]), (200, 100))
    refused("clear -", mesh(range(256), [0, 1]), '"255" is one host too many')


def test_bad_edge_lists():
    head = "src,dst,bytes\na,b,5\n"
    for text, *message in (
            (head + "b,a,1,200\n", "line 3", "expected 3 cells"),
            (head + "b,a\n", "line 3", "expected 3 cells"),
            (head + "b,,4\n", "line 3", "name is missing"),
            (head + "b,a,-4\n", "line 3, column 3", "negative"),
            (head + "b,a,4 MHz\n", '"4 MHz" is not a number'),
            (head + "b,a,0.5\n", "whole number", "--unit"),
            (head + "b,a,6e8\nb,a,6e8\n", "from b to a", "--unit"),
            ("src;dst;bytes\na;b;1.200\n", "--decimal"),
            ("a b 1 2\nb a 3 4\n", "--columns")):
        refused("clear -", text, "--format edges", *message)
    refused("clear --columns src,to -", head, 'no column "to"')
    refused("clear --columns 1,1 -", head, "twice")


def test_tables_that_only_look_like_edge_lists():
    for text, matrix in (
            (",in,out\nin,1,2\nout,3,4\n", [[1, 2], [3, 4]]),
            ("src,dst0,dst1\na,1,2\nb,3,4\n", [[1, 2], [3, 4]]),
            ("from,to a,to b\na,1,2\nb,3,4\n", [[1, 2], [3, 4]]),
            ("input,output\na,5\nb,3\n", [[5], [3]]),
            ("rack a 1 2\nrack b 3 4\n", [[1, 2], [3, 4]]),
            ("Traffic in May\n" + as_text(MATRIX), MATRIX),
            ("# from row to column\n" + "1 2 3 4\n" * 4, [[1, 2, 3, 4]] * 4),
            ("src,db,out,web\ndb,1,2,3\n", [[1, 2, 3]]),
            (as_text(MATRIX), MATRIX)):
        seen, said = read(text)
        ktap.equal((seen["format"], seen["matrix"], said),
                   ("matrix", matrix, ""), text)


def test_printed_matrices():
    frame = {"columns": NAMES, "index": NAMES, "data": MATRIX}
    for text, names in (
            ("array([[0, 9, 2],\n       [4, 0, 7],\n       [1, 6, 0]], "
             "dtype=int32)\n", FROM_1),
            ("     [,1] [,2] [,3]\n[1,]    0    9    2\n[2,]    4    0    7\n"
             "[3,]    1    6    0\n", FROM_1),
            ("dst 0 1 2\nsrc\n0 0 9 2\n1 4 0 7\n2 1 6 0\n", FROM_0),
            (sample("pivot.csv").replace("\n", ",\n"), FROM_1),
            (json.dumps(frame), NAMES),
            (output("matrix --json -", labelled(NAMES)), NAMES),
            (output("matrix --csv -", labelled(NAMES)), NAMES)):
        expect(text, "matrix", names)
    expect(sample("pandas.json"), "matrix", NAMES, warning="as pandas")
    expect(sample("pandas.json"), "matrix", NAMES, "--format matrix")
    sent = {name: {NAMES[o]: n for i, o, n in PAIRS if NAMES[i] == name}
            for name in NAMES}
    expect(json.dumps(sent), "edges", NAMES, warning="read as sources")
    expect(json.dumps({"src": [i for i, _, _ in PAIRS],
                       "dst": [o for _, o, _ in PAIRS],
                       "bytes": [n for _, _, n in PAIRS]}), "edges", FROM_0)
    refused("clear -", '{"a": {"b": 1,\n"c": }}', "line 2", "bad JSON")


def test_totals_in_any_language():
    margins = sample("margins.csv")
    for row, column in (("Summe", "Summe"), ("合計", "合計"),
                        ("Total received", "Total sent"), ("Total", "Σ")):
        expect(margins.replace("All\n", column + "\n").replace("All", row),
               "matrix", NAMES, warning=None)
    numbered = margins
    for name, number in zip(NAMES, FROM_0):
        numbered = numbered.replace(name, number)
    expect(numbered, "matrix", FROM_0)
    expect(labelled(NAMES) + "Somme,5,15,9\n", "matrix", NAMES,
           warning="--totals no")
    means = margins.replace("5,15,9,29", "1.7,5,3,3.2")
    ktap.contains(read(means)[1], "--totals yes")
    expect(means, "matrix", NAMES, "--totals yes")
    ktap.equal(read(margins, "--totals no")[0]["inputs"], 4)


def test_port_that_sums_the_others_stays():
    rows = "{0},1,1,2\n{1},1,1,2\n{2},2,2,4\n"
    seen, said = read(",a,b,c\n" + rows.format(*"abc"))
    ktap.equal((seen["inputs"], seen["outputs"], said), (3, 3, ""))
    seen, said = read(",edge,app,store\nedge,0,1,0\napp,1,0,0\nstore,1,1,0\n")
    ktap.equal((seen["inputs"], seen["outputs"]), (3, 3))
    ktap.contains(said, '"store" is read as a port')


def test_row_with_only_its_last_cell():
    seen, _ = read(",1\n,2\n,4\n")
    ktap.equal(seen["matrix"], [[1], [2], [4]])


def test_empty_last_column():
    seen, said = read("0,9,2,\n4,0,7,\n1,6,0,\n3,3,3,\n")
    ktap.equal((seen["inputs"], seen["outputs"]), (4, 3))
    ktap.contains(said, "column 4 is empty")


def test_flattened_series():
    series = sample("series.txt")
    first = series.splitlines()[0]
    for text in series, first:
        ktap.contains(read(text)[1], "--format flat")
    expect(first, "flat", FROM_1, "--format flat")
    expect(series, "flat", FROM_1, "--format flat", "first of 3")
    expect(series, "flat", FROM_1, "--matrix 1")
    expect(series * 100, "flat", FROM_1, warning="first of 300")
    expect(f"time{' pair' * 9}\n2026-01-02 {first}\n", "flat", FROM_1,
           "--format flat")
    ktap.equal(result("clear --matrix 3 -", series)["slots"], 45)
    abilene = " ".join(f"{cell} 7 7 7 7" for cell in range(144))
    ktap.equal(read(abilene)[0]["matrix"][1], list(range(12, 24)))
    refused("clear --matrix 4 -", series, "no matrix 4", "holds 3")
    refused("clear --format flat -", "1 2 3 4 5 6 7\n", "square")
    refused("clear --format flat -", "1 2 3\n1 2 3 4\n", "line 1 has 3")


def test_matrix_market():
    banner = "%%MatrixMarket matrix "
    for text, matrix in (
            ("coordinate integer symmetric\n2 2 2\n1 1 3\n2 1 5\n",
             [[3, 5], [5, 0]]),
            ("coordinate pattern general\n2 3 2\n1 3\n2 1\n",
             [[0, 0, 1], [1, 0, 0]]),
            ("coordinate pattern symmetric\n2 2 1\n2 1\n", [[0, 1], [1, 0]]),
            ("array real symmetric\n2 2\n1\n.5\n3\n", [[1, 0.5], [0.5, 3]]),
            ("array real general\n1 2\n1.500\n2\n", [[1.5, 2]])):
        ktap.equal(read(banner + text)[0]["matrix"], matrix, text)
    for text, *message in (
            ("coordinate complex general\n1 1 0\n", '"complex"'),
            ("coordinate real skew-symmetric\n1 1 0\n", '"skew-symmetric"'),
            ("coordinate real general\n2 2 2\n1 1 3\n", "2 entries, but 1"),
            ("coordinate real general\n2 2 1\n0 1 3\n", "line 3", "1 to 2"),
            ("coordinate real general\n2 2 1\n1 1 -3\n", "negative"),
            ("coordinate real general\n256 256 0\n", "1 to 255"),
            ("array real symmetric\n2 3\n", "square")):
        refused("clear -", banner + text, *message)


def test_demands():
    totem = sample("totem.xml")
    second = '<IntraTM><src id="x"><dst id="y">3</dst></src></IntraTM>'
    both = totem.replace("</IntraTM>", "</IntraTM>" + second)
    expect(both, "totem", NAMES, warning="first of 2")
    ktap.equal(read(both, "--matrix 2")[0]["matrix"], [[0, 3], [0, 0]])
    idle = sample("sndlib.xml").replace("</nodes>", '<node id="a&amp;b"/></nodes>')
    ktap.equal(read(idle)[0]["input_names"], NAMES + ["a&b"])
    refused("clear -", totem[:-30], "bad XML")
    refused("clear -", '<?xml version="1.0"?><svg/>', "<demands>")
    refused("clear -", sample("sndlib.xml").replace("<source>edge</source>", ""),
            "line 8", "lacks its source")
    refused("clear -", sample("sndlib.txt").split("  D3")[0], "cut short")


def test_xml_opens_no_other_file():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "five").write_text("5")
        Path(folder, "dtd").write_text('<!ENTITY n "5">')
        for doctype in (f'[<!ENTITY n SYSTEM "{folder}/five">]',
                        f'SYSTEM "{folder}/dtd"', '[<!ENTITY n "5">]'):
            refused("clear -", f"<!DOCTYPE IntraTM {doctype}><IntraTM>"
                    '<src id="a"><dst id="b">1&n;</dst></src></IntraTM>',
                    "entities are not read")


def test_unit_scales_any_matrix():
    for scale, slots in (10**8, 1500), (10**9, 15000):
        got = result("clear --unit 1000000 -", labelled(NAMES, scale))
        ktap.equal(got["slots"], slots)
    refused("clear -", labelled(NAMES, 10**9), "--unit")
    halves = "src,dst,bytes\na,b,700\na,b,700\nb,a,1501\n"
    ktap.equal(result("clear --unit 1500 -", halves)["packets"], 3)
    ktap.equal(result("clear --unit 2 -", sample("totem.xml"))["packets"], 16)
    run = result("run --traffic - --unit 20 --slots 10", labelled(NAMES))
    ktap.equal(run["load"], 0.75)


def test_output_has_the_format_and_the_names():
    text = sample("edges.csv")
    for words, *parts in (
            ("clear --schedule -", "edge->app"),
            ("match -", "out:app", "edge app store"),
            ("run --traffic - --load 0.5 --slots 99 --voqs", "store  app"),
            ("sweep --traffic - --slots 99",), ("matrix -", "store")):
        ktap.contains(output(words, text), "format edges, 3 x 3", *parts)
    ktap.equal(result("match -", text)["output_names"], NAMES)
    odd = 'src,dst,n\n"=1+""x""",\x1b[2Jb,1\n'
    ktap.equal(read(odd)[0]["input_names"], ['=1+"x"', "?[2Jb"])
    ktap.contains(output("matrix --csv -", odd), '"\'=1+""x"""')
    joined = "café,b,1\n".encode() + "b,café,2\n".encode("cp1252")
    ktap.equal(read(joined)[0]["input_names"], ["café", "b"])


def test_every_command_knows_a_trace():
    trace = sample("trace.txt")
    for words in "match -", "run --load 0.5 --traffic -":
        refused(words, trace, "coflow trace of 3", "--coflow ID")
    ktap.equal(result("match --coflow 2 -", trace)["critical"], ["out3"])
    ktap.equal(result("clear --matrix 3 -", trace)["slots"], 12)
    ktap.contains(output("clear -", trace), "format coflow")


ktap.main(ktap.collect(globals()))
