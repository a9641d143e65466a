#!/usr/bin/env python3
"""Counts how often planted faults and differences are found in simulated studies, from raw files to tables.

usage: bench/studies.py TOFCLOUD [FAULTY_STUDIES [NULL_STUDIES]]
"""
import collections
import csv
import pathlib
import subprocess
import sys
import tempfile

FAULTS = ["calibration", "resolution", "sensitivity", "drift", "plate"]
TOOL = sys.argv[1]


def study(seed, *options):
    with tempfile.TemporaryDirectory() as home:
        raw, out = pathlib.Path(home, "raw"), pathlib.Path(home, "out")
        for call in (
            ["simulate", "--study", "consortium", "--format", "flex", "--seed", seed, "--out", raw, *options],
            ["run", raw / "lab*", "--sheet", raw / "sheet.csv", "--compare", "group", "--csv", "--no-report", "--out", out],
        ):
            subprocess.run([TOOL, *map(str, call)], check=True, capture_output=True)
        files = [out / "labs.csv", out / "spectra.csv", out / "comparison.csv", raw / "truth.csv"]
        return [list(csv.DictReader(file.read_text().splitlines())) for file in files]


def with_faults(studies):
    count = collections.Counter()
    for seed in range(1, studies + 1):
        # The faults move from laboratory to laboratory. The sixth is healthy but for two swapped spots.
        names = [f"lab{(seed + turn) % 6 + 1}" for turn in range(6)]
        options = [word for lab, fault in zip(names, [*FAULTS, "swap"]) for word in ("--fault", f"{lab}:{fault}")]
        labs, spectra, tests, truth = study(seed, *options)
        findings = {lab["lab"]: lab["findings"].split(";") for lab in labs}
        for lab, fault in zip(names, FAULTS):
            count[f"{fault} named"] += fault in findings[lab]
            count["further findings in faulty laboratories"] += len(set(findings[lab]) - {fault, ""})
        count["healthy laboratories with a finding"] += findings[names[5]] != [""]
        own = [row["path"] for row in spectra if row["lab"] == names[5]]
        flagged = {row["path"] for row in spectra if "discordant" in row["flags"]}
        count["swapped spots flagged, of 2 a study"] += len(flagged & {own[2], own[5]})
        count["other spectra flagged, of 286 a study"] += len(flagged - {own[2], own[5]})
        changed = {float(row["true_mz"]) for row in truth if row["ion"].startswith("changed")}
        found = [float(test["mz"]) for test in tests if test["q"] and float(test["q"]) < 0.05]
        hits = sum(any(abs(mz / ion - 1) < 5e-4 for mz in found) for ion in changed)
        count["doubled ions found, of 8 a study"] += hits
        count["other features with q < 0.05"] += len(found) - hits
    return count


def without_faults(studies):
    count = collections.Counter()
    for seed in range(1001, 1001 + studies):
        labs, spectra, tests, _ = study(seed, "--fault", "none", "--fold", "1")
        count["studies with any q < 0.05"] += any(test["q"] and float(test["q"]) < 0.05 for test in tests)
        count["laboratories with a finding, of 6 a study"] += sum(lab["findings"] != "" for lab in labs)
        count["spectra flagged, of 288 a study"] += sum("discordant" in row["flags"] for row in spectra)
    return count


for kind, number in zip((with_faults, without_faults), [*map(int, sys.argv[2:]), *(20, 100)[len(sys.argv) - 2:]]):
    print(f"{number} studies {kind.__name__.replace('_', ' ')}")
    for what, total in kind(number).items():
        print(f"{total:6}  {what}")
