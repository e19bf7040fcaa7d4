#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Matrices and traces as people save them."""
import json
from collections import Counter

from lib import ktap
from sim import SAMPLES, as_text, execute, refused, result

MATRIX = [[5, 0, 1200], [0, 7, 2], [3, 1, 0]]
PLAIN = as_text(MATRIX)
LABELLED = (SAMPLES / "labelled.csv").read_text()
TRACE = (SAMPLES / "trace.txt").read_text()

SPELLINGS = {
    "commas": "5,0,1200\n0,7,2\n3,1,0",
    "padded commas": "5, 0,\t1200\n0, 7,\t2\n3, 1,\t0\n",
    "semicolons": "5;0;1200\n0;7;2\n3;1;0\n",
    "tabs": "5\t0\t1200\n0\t7\t2\n3\t1\t0\n",
    "aligned": "  5\t\t0 1200\n  0\t7    2\n\t3\t1    0  \n",
    "trailing commas": "5,0,1200,\n0,7,2,\n3,1,0,\n,,,\n",
    "quoted": '"5","0","1,200"\n"0","7","2"\n"3","1","0"\n',
    "comments": "# a, b\n\n5 0 1200 # big\n// c\n0 7 2\n% d\n3 1 0\n",
    "labels": LABELLED,
    "labels alone": "a 5 0 1200\nb 0 7 2\nc 3 1 0\n",
    "labels with blanks": "in 1 5 0 1200\nin 2 0 7 2\nin 3 3 1 0\n",
    "addresses": "10.0.0.1,5,0,1200\n10.0.0.2,0,7,2\n10.0.0.3,3,1,0\n",
    "markup in a label": LABELLED.replace("\nweb", "\n<b>web</b>"),
    "units": LABELLED.replace("\nweb", "\n,-,-,-\nweb"),
    "header alone": "out1,out2,out3\n5,0,1200\n0,7,2\n3,1,0\n",
    "title": "Shuffle in week 12\n\n" + PLAIN,
    "title and header": "Traffic, week 12,,\n,,,\n" + LABELLED,
    "pandas": ",0,1,2\n0,5,0,1200\n1,0,7,2\n2,3,1,0\n",
    "pandas printed": "   0  1     2\n0  5  0  1200\n1  0  7  2\n2  3  1  0\n",
    "R": '"V1" "V2" "V3"\n"1" 5 0 1200\n"2" 0 7 2\n"3" 3 1 0\n',
    "numbered": "in\\out;1;2;3\n1;5;0;1200\n2;0;7;2\n3;3;1;0\n",
    "numbered rows": "#,a,b,c\n1,5,0,1200\n2,0,7,2\n3,3,1,0\n",
    "totals": ",a,b,c,Total\na,5,0,1200,1205\nb,0,7,2,9\nc,3,1,0,4\n"
              "Total,8,8,1202,1218\n",
    "markdown": "```\n| | a | b | c |\n|---|--:|--:|--:|\n"
                "| a | 5 | 0 | 1200 |\n| b | 0 | 7 | 2 |\n"
                "| c | 3 | 1 | 0 |\n```\n",
    "JSON": json.dumps(MATRIX),
    "indented JSON": json.dumps(MATRIX, indent=1),
    "NumPy": "[[   5    0 1200]\n [   0    7    2]\n [   3    1    0]]\n",
    "floats": "5.0 0.000 1.2e+03\n0.0 7.000 2.0\n3.0 1.0 0.0\n",
    "German": "sep=;\n5,00;0,00;1.200,00\n0;7;2\n3;1;0\n",
    "French": "5;-;1\u202f200\n-;7;2\n3;1;-\n",
    "full width": PLAIN.replace("5", "\uff15"),
}


def read(data, options=""):
    """Return the matrix as the program saw it, and what it warned of."""
    done = execute(f"clear --schedule --json {options} -", data)
    ktap.equal(done.returncode, 0, f"status for {data!r} ({done.stderr})")
    seen = json.loads(done.stdout)
    sent = Counter(tuple(pair) for slot in seen["schedule"] for pair in slot)
    return [[sent[i + 1, o + 1] for o in range(seen["outputs"])]
            for i in range(seen["inputs"])], done.stderr


def test_spellings():
    for name, text in SPELLINGS.items():
        ktap.equal(read(text), (MATRIX, ""), name)


def test_encodings_and_line_ends():
    text = LABELLED.replace("web", "café")
    for newline in "\n", "\r\n", "\r":
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le",
                         "utf-16-be", "utf-32", "cp1252"):
            data = text.replace("\n", newline).encode(encoding)
            ktap.equal(read(data), (MATRIX, ""), f"{encoding} {newline!r}")


def test_one_row_or_column():
    ktap.equal(read("4\n"), ([[4]], ""))
    ktap.equal(read("1,2,3\n", "--format matrix"), ([[1, 2, 3]], ""))
    ktap.equal(read("out1\n1\n2\n"), ([[1], [2]], ""))


def test_doubt_is_voiced_and_options_settle_it():
    for text, option in (
            ("0 1 2\n" + PLAIN, "--header yes"),
            ("1 5 0 1200\n2 0 7 2\n3 3 1 0\n", "--labels yes")):
        ktap.contains(read(text)[1], option)
        ktap.equal(read(text, option), (MATRIX, ""), option)
    dotted = "5;0;1.200\n0;7;2\n3;1;0\n"
    refused("clear -", dotted, "line 1, column 3", "--decimal")
    ktap.equal(read(dotted, "--decimal comma"), (MATRIX, ""))


def test_gaps_and_remarks_get_a_warning():
    for text, warning in (
            ("5,,1200\n,7,2\n3,1,\n", "line 1, column 2: empty"),
            ("a,b,c,note\n5,0,1200,ok\n0,7,2,\n3,1,0,new\n", "column 4")):
        matrix, said = read(text)
        ktap.equal(matrix, MATRIX)
        ktap.contains(said, warning)


def test_bad_cell_is_named_wherever_it_is():
    for bad in "x", "3x", "-1", "1.5", "NaN", "0x10", "1e99", "#DIV/0!":
        for delimiter in " ,":
            for row, column in (0, 0), (0, 2), (1, 0), (2, 1):
                cells = [list(line) for line in MATRIX]
                cells[row][column] = bad
                text = "# title\n" + as_text(cells).replace(" ", delimiter)
                refused("clear -", text, bad,
                        f"line {row + 2}, column {column + 1}")


def test_bad_files():
    refused("clear -", "1 2 3\n4 5\n6 7 8\n", "line 2, column 3", "missing")
    refused("clear -", "", "no matrix")
    refused("clear -", "a,b\n", "line 1")
    refused("clear -", b"PK\3\4\0\0", "CSV")
    refused("clear -", b"1 2 3 4 5\0 6\n", "not text")
    refused("clear -", "1 2\n3 \x1b[2J\n", '"?[2J"')
    refused("clear /nonexistent", "", "No such file")
    refused("clear /", "", "directory")


def test_size_limits():
    largest = result("clear -", as_text([[1] * 255] * 255))
    ktap.equal(largest["slots"], 255)
    for text in "1 " * 258, "1\n" * 256, "1," * 100000, "1\n" * 100000:
        refused("clear -", text, "255")
    refused("clear /dev/zero", "", "too large")
    refused("clear -", "1e9 " * 5, "too many")


def test_rates():
    for text in ((SAMPLES / "rates.csv").read_text(),
                 "0,5;0,125;0,25\n0,25;0,5;0,125\n0,125;0,25;0,5\n",
                 "50% 1/8 .25\n25% 1/2 .125\n12.5% 1/4 .5\n"):
        run = result("run --traffic - --slots 10", text)
        ktap.equal((run["inputs"], run["outputs"], run["load"]), (3, 3, 0.875))
    refused("run --traffic -", "0 0\n0 0\n", "every rate is 0")
    refused("run --traffic -", PLAIN, "give --load")
    refused("run --traffic - --ports 8 --load 0.5", PLAIN, "3 x 3")


def test_trace_is_split_over_mappers():
    ktap.equal(read(TRACE, "--coflow 2")[0],
               [[0, 0, 24, 3], [0, 0, 24, 3], [0] * 4, [0] * 4])
    ktap.equal(read(TRACE, "--coflow 2 --unit 512KB")[0][0], [0, 0, 48, 5])
    for data in TRACE, TRACE.replace("\n", "\r\n").encode("utf-16"):
        whole = result("clear -", data)
        ktap.equal([(each["coflow"], each["slots"])
                    for each in whole["results"]], [(1, 1), (2, 48), (7, 12)])
        ktap.equal((whole["slots"], whole["at_lower_bound"]), (61, 3))


def test_bad_traces():
    for old, new, *message in (
            ("3:5.0", "4:5.0", "line 3, column 8", "0 to 3"),
            ("3:5.0", "3:five", "line 3, column 8", "five"),
            ("3:5.0", "3:1e12", "--unit"),
            (" 3:5.0", "", "line 3, column 8", "no more"),
            ("3:1.0", "3:1.0 2:1.0", "line 2", "end of the line"),
            ("4 3\n", "4 4\n", "4 coflows, but 3"),
            ("4 3\n", "4 2\n", "line 4"),
            ("4 3\n", "256 3\n", "1 to 255")):
        refused("clear -", TRACE.replace(old, new), *message)
    refused("clear --coflow 3 -", TRACE, "no coflow has the ID 3")
    refused("clear --schedule -", TRACE, "--coflow")


ktap.main(ktap.collect(globals()))
