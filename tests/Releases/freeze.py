#!/usr/bin/env python3
"""Records what a release promises, for the compatibility tests of all later ones.

usage: freeze.py TOOL SOURCE

TOOL is the release's published `tofcloud` and SOURCE its checkout. The record goes into a folder beside this
script that is named after the version. All spectra are simulated. It needs Node.js, as `tofcloud serve` does.
"""
import base64
import csv
import hmac
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import urllib.parse
import urllib.request
import zipfile
from pathlib import Path
from typing import Any, Iterable, Iterator
from xml.etree import ElementTree

TOOL, SOURCE = (Path(argument).resolve() for argument in sys.argv[1:3])
ADMIN_TOKEN = "tof_" + "0" * 64
SHEET = "path,sample,group\nlab1/qc001,patient 1,case\nlab1/qc002,patient 1,case\nlab2/qc001,patient 2,control\n"
SETTINGS = """{
  // These add tables, and make the run store a median spectrum.
  "signal": { "mass_range": "2000:90000" },
  "matrix": { "normalisation": "pqn", "combine_replicates": true, "correct_lab_effects": true }
}
"""
HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def tool(*arguments: str) -> str:
    return subprocess.run([TOOL, *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout


def get(url: str, **headers: str) -> bytes:
    with HTTP.open(urllib.request.Request(url, headers=headers)) as response:
        assert not response.headers["x-ms-continuation-NextPartitionKey"], "The table has more than one page."
        return bytes(response.read())


def write_lines(path: Path, lines: Iterable[str]) -> None:
    path.write_text("".join(line + "\n" for line in dict.fromkeys(lines)))


def pack(folder: Path, archive: Path) -> None:
    with zipfile.ZipFile(archive, "w") as packed:
        for file in sorted(path for path in folder.rglob("*") if path.is_file()):
            packed.writestr(zipfile.ZipInfo(file.relative_to(folder).as_posix()), file.read_bytes(), zipfile.ZIP_DEFLATED, 9)


def commands(*command: str) -> Iterator[str]:
    sections = dict(block.partition(":\n")[::2] for block in tool(*command, "--help").split("\n\n"))

    def names(section: str) -> list[str]:
        return [line.strip().split("  ")[0] for line in sections.get(section, "").splitlines()]

    words = re.findall(r"<\w+>", " ".join(names("Arguments"))) + re.findall(r"(?<![\w<|-])--?[a-z][\w-]*", " ".join(names("Options")))
    yield from (" ".join([*command, word]) for word in words)
    for below in names("Commands"):
        yield from commands(*command, below.split()[0])


def settings(defaults: str) -> Iterator[str]:
    """Each setting with its default, and with each of its other choices."""
    path: list[str] = []
    comment = ""
    for line in (line.strip() for line in defaults.splitlines()):
        if line.startswith("//"):
            comment += line[2:]
        elif line.startswith("}"):
            path = path[:-1]
        elif setting := re.fullmatch(r'"(\w+)": (.*?),?', line):
            if setting[2] == "{":
                path.append(setting[1])
            else:
                choices = re.search(r"One of: ([\w, ]+)\.", comment)
                values = [setting[2], *(f'"{choice}"' for choice in (choices[1].split(", ") if choices else []))]
                yield from (f"{'.'.join([*path, setting[1]])} {value}" for value in values)
            comment = ""


def columns(results: Path) -> Iterator[str]:
    """Without the columns that are named after features, and of a preset's thousands of bins only the first and last."""
    for table in sorted(results.glob("*.csv")):
        names = [name for name in next(csv.reader(table.open())) if not re.match(r"mz_\d", name)]
        yield from (f"{table.stem} {name}" for name in (names if len(names) < 1000 else names[:4] + names[-1:]))


def routes(description: dict[str, Any]) -> Iterator[str]:
    for route, methods in sorted(description["paths"].items()):
        for method, operation in methods.items():
            yield f"{method} {route}"
            yield from (f"{method} {route} {given['name']}" for given in operation["parameters"] if given["in"] == "query")


def simulate(study: str, folder: str, spectra: int, seed: int, labs: int) -> list[str]:
    tool("simulate", "--study", study, "--format", "flex", "--out", folder, "--spectra", str(spectra), "--seed", str(seed))
    Path(folder, "truth.csv").unlink()
    for unwanted in sorted(Path(folder).iterdir())[labs:]:
        shutil.rmtree(unwanted)
    return [str(lab) for lab in sorted(Path(folder).iterdir())]


def make_folders() -> None:
    """Two studies, each with its results, and later spectra that were run against those."""
    Path("sheet.csv").write_text(SHEET)
    Path("settings.json").write_text(SETTINGS)
    options = {"six-labs": ["--sheet", "sheet.csv"], "mixture": ["--settings", "settings.json", "--calibrants", "protein-1+2"]}
    for study, (spectra, labs, strict_snr) in {"six-labs": (3, 3, 12), "mixture": (2, 2, 100)}.items():
        common = ["--csv", "--no-report", "--out"]
        tool("run", *simulate(study, f"{study}/raw", spectra, 1, labs), *options[study], *common, f"{study}/results")
        later = simulate(study, f"{study}/later", 1, 2, labs)
        # Leaves the weaker peaks undetected, so that their cells are measured from the trace.
        Path(study, "strict.json").write_text(json.dumps({"signal": {"minimum_snr": strict_snr}}))
        for name, settings_flag in {"later-results": [], "strict-results": ["--settings", f"{study}/strict.json"]}.items():
            tool("run", *later, "--reference", f"{study}/results", *settings_flag, *common, f"{study}/{name}")
            shutil.rmtree(f"{study}/{name}/.tofcloud")
    # Broad spectra are large, and one study with its raw files and its cache is enough.
    shutil.rmtree("mixture/raw")
    shutil.rmtree("mixture/results/.tofcloud")


def use_service(url: str) -> dict[str, Any]:
    """Leaves a pruned, an earlier and a published run, a dataset with a reference, and tokens. Returns what was answered."""
    Path("damaged/lab3").mkdir(parents=True)
    Path("damaged/lab3/cut.mzML").write_text("<mzML><spectrumList")
    Path("quiet.json").write_text('{ "output": { "csv": true, "report": false } }')
    tool("upload", "six-labs/raw/lab1", "--dataset", "library", "--sheet", "sheet.csv", "--settings", "quiet.json")
    for added in ([], ["six-labs/raw/lab2"], ["damaged/lab3"]):
        if added:
            tool("upload", *added, "--dataset", "library")
        tool("align", "library")
    tool("prune", "library", "1")
    later = ["six-labs/later/lab1", "six-labs/later/lab2"]
    tool("upload", *later, "--dataset", "routine", "--tables", "compact", "--reference", "library/2", "--settings", "quiet.json")
    tool("align", "routine")
    tokens = {"admin": ADMIN_TOKEN, "lab": tool("token", "create", "--lab", "lab2").strip()}
    tokens["revoked"] = tool("token", "create", "--role", "reader").strip()
    tool("token", "revoke", tokens["revoked"])

    def answer(route: str) -> Any:
        return json.loads(get(f"{url}/api/{route}", Authorization=f"Bearer {ADMIN_TOKEN}"))

    feature = answer("datasets/library/features")["rows"][0]["feature"]
    below = ["", "/runs", "/features", "/features?run=2", "/spectra", "/spectra?status=failed", f"/feature?name={feature}",
             "/spectrum?path=lab1/qc001/0_A1/1/1SLin", "/labs/lab1/files"]
    asked = ["me", "datasets/routine", "datasets/routine/spectra", *(f"datasets/library{route}" for route in below)]
    return {"tokens": tokens, "answers": {route: answer(route) for route in asked}, "openapi": answer("openapi.json")}


def copy_storage(connection: str, target: Path) -> None:
    """Every blob and table row, but for the leases and receipts of the Functions host and of Durable Task."""
    account = dict(part.split("=", 1) for part in connection.strip().split(";") if part)
    signed = {"sp": "rl", "ss": "bt", "srt": "sco", "st": "", "se": "2999-01-01T00:00:00Z", "sip": "", "spr": "", "sv": "2019-12-12"}
    text = "".join(value + "\n" for value in [account["AccountName"], *signed.values()])
    signed["sig"] = base64.b64encode(hmac.digest(base64.b64decode(account["AccountKey"]), text.encode(), "sha256")).decode()
    access = urllib.parse.urlencode({name: value for name, value in signed.items() if value})

    def listed(path: str) -> list[str]:
        return [name.text or "" for name in ElementTree.fromstring(get(f"{account['BlobEndpoint']}{path}comp=list&{access}")).iter("Name")]

    def rows(path: str) -> Any:
        return json.loads(get(f"{account['TableEndpoint']}/{path}?{access}", Accept="application/json;odata=minimalmetadata"))["value"]

    def is_ours(name: str) -> bool:
        return not re.match("azure-webjobs|tofcloudhub", name, re.IGNORECASE)

    for container in filter(is_ours, listed("?")):
        for blob in listed(f"/{container}?restype=container&"):
            file = target / "blobs" / container / blob
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(get(f"{account['BlobEndpoint']}/{container}/{urllib.parse.quote(blob)}?{access}"))
    (target / "tables").mkdir()
    for table in filter(is_ours, (row["TableName"] for row in rows("Tables"))):
        kept = [{name: value for name, value in row.items() if not name.startswith(("odata.", "Timestamp"))} for row in rows(table + "()")]
        (target / "tables" / f"{table}.json").write_text(json.dumps(kept, indent=1))


def make_storage(data: Path, target: Path) -> dict[str, Any]:
    data.mkdir()
    (data / "admin.token").write_text(ADMIN_TOKEN)
    os.environ.pop("TOFCLOUD_STORAGE", None)
    serve = [str(TOOL), "serve", "--data", str(data), "--port", "0", "--quiet-minutes", "0"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as service:
        try:
            url = next(line for line in service.stdout or [] if "TOFCLOUD_URL=" in line).strip().split("=")[1]
            os.environ.update(TOFCLOUD_URL=url, TOFCLOUD_TOKEN=ADMIN_TOKEN)
            said = use_service(url)
            copy_storage((data / "storage.connection").read_text(), target)
        finally:
            service.terminate()
    description: dict[str, Any] = said.pop("openapi")
    (target / "service.json").write_text(json.dumps(said, indent=1))
    return description


def main() -> None:
    record = Path(__file__).resolve().parent / tool("--version").strip()
    if record.exists():
        sys.exit(f"{record.name} is recorded already, and a record never changes. Raise the version first.")
    with tempfile.TemporaryDirectory() as temporary:
        made, folders, storage = (Path(temporary, name) for name in ("record", "folders", "storage"))
        made.mkdir()
        folders.mkdir()
        os.chdir(folders)
        make_folders()
        pack(folders, made / "folders.zip")
        description = make_storage(Path(temporary, "data"), storage)
        pack(storage, made / "storage.zip")
        (made / "openapi.json").write_text(json.dumps(description) + "\n")
        (made / "settings.json").write_text(tool("settings", "settings.json"))
        write_lines(made / "commands.txt", commands())
        write_lines(made / "settings.txt", settings(tool("settings")))
        write_lines(made / "routes.txt", routes(description))
        every_table = ["--settings", "settings.json", "--calibrants", "protein-1+2", "--preset", "driams", "--csv", "--no-report"]
        tool("run", "mixture/later/lab1", "mixture/later/lab2", *every_table, "--out", "every-table")
        write_lines(made / "columns.txt", columns(Path("every-table")))
        members = (line for listing in sorted(SOURCE.glob("core/*/PublicAPI.*.txt")) for line in listing.read_text().splitlines())
        write_lines(made / "public-types.txt", (line for line in members if not line.startswith("#")))
        os.chdir(record.parent)
        shutil.copytree(made, record)


main()
