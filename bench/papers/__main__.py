"""Measures every table and draws every picture of docs/papers.md, and writes them into it.

    dotnet publish cli -c Release -o out
    TOFCLOUD_DATA=DIR python3 bench/papers out/tofcloud [2004 2006 2008 2010 msms]

It needs numpy, pandas and matplotlib.
"""

import os
import re
import sys
import tempfile
from pathlib import Path

import alignment
import conditioning
import fragments
import ionization
import resampling
from tool import DOCS, Table, Tool

PAPERS = {"2004": conditioning, "2006": resampling, "2008": alignment, "2010": ionization, "msms": fragments}


def publish(name: str, table: Table) -> None:
    rows = ["| " + " | ".join(row) + " |" for row in table]
    text = "\n".join([rows[0], "|" + "---|" * len(table[0]), *rows[1:]])
    print(f"{text}\n", flush=True)
    page = DOCS / "papers.md"
    between = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    page.write_text(between.sub(lambda found: f"{found[1]}{text}\n{found[2]}", page.read_text("utf-8")), "utf-8")


def main() -> None:
    if len(sys.argv) < 2 or "TOFCLOUD_DATA" not in os.environ or not set(sys.argv[2:]) <= set(PAPERS):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        tool = Tool(Path(sys.argv[1]).resolve(), Path(os.environ["TOFCLOUD_DATA"]), Path(scratch))
        for paper in sys.argv[2:] or PAPERS:
            for name, table in PAPERS[paper].measure(tool).items():
                publish(name, table)


main()
