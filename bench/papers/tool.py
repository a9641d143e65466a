"""Runs tofcloud as a user would, and reads what it writes."""

import base64
import json
import subprocess
import zlib
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

DOCS = Path(__file__).resolve().parents[2] / "docs"
CLAIMS = ["Claim", "Paper", "TofCloud", "Data"]
BLUE, ORANGE, GREEN, GREY = "#0072b2", "#e69f00", "#009e73", "#8c96a3"

Table = list[list[str]]
Points = tuple[np.ndarray, np.ndarray]


@dataclass
class Results:
    folder: Path

    def table(self, name: str) -> pd.DataFrame:
        return pd.read_csv(self.folder / f"{name}.csv")

    def stage(self, name: str) -> list[Points]:
        """The m/z and intensity of each spectrum, in the order of their paths."""
        spectra = ElementTree.parse(self.folder / f"{name}.mzML").iterfind(".//{*}spectrum")
        return [tuple(map(decode, spectrum.iterfind(".//{*}binaryDataArray"))) for spectrum in spectra]


@dataclass
class Tool:
    program: Path
    data: Path
    scratch: Path
    runs: int = 0

    def call(self, *arguments: object) -> None:
        subprocess.run([self.program, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def run(self, inputs: list[Path], paper: str | None = None, stages: str = "", **settings: dict) -> Results:
        self.runs += 1
        out, file = self.scratch / f"run{self.runs}", self.scratch / "settings.json"
        file.write_text(json.dumps(settings))
        flags = [f"--stage={stage}" for stage in stages.split()] + ([f"--paper={paper}"] if paper else [])
        self.call("run", *inputs, "--out", out, "--csv", "--no-report", "--settings", file, *flags)
        return Results(out)

    def unaligned(self, inputs: list[Path], paper: str | None = None, stages: str = "", **signal: object) -> Results:
        return self.run(inputs, paper, stages, signal=signal, alignment={"method": "none"}, fragments={"deisotope_ms1": False})

    def simulate(self, study: str) -> tuple[list[Path], pd.DataFrame]:
        out = self.scratch / study
        self.call("simulate", "--study", study, "--out", out)
        return sorted(out.glob("lab*")), pd.read_csv(out / "truth.csv")

    def write(self, name: str, records: list[np.ndarray]) -> list[Path]:
        """Saves simulated records as text files."""
        folder = self.scratch / name
        folder.mkdir()
        for number, counts in enumerate(records):
            np.savetxt(folder / f"{number:02}.txt", np.c_[mz_of(np.arange(len(counts))), counts], fmt="%.6f")
        return [folder]

    def real(self, name: str) -> list[Path]:
        """A real set, with a folder for each laboratory where it has them."""
        return sorted((self.data / name).iterdir()) if name in ("serum", "klebsiella") else [self.data / name]


def mz_of(sample: np.ndarray) -> np.ndarray:
    return ((20_000 + sample) / 450) ** 2


def sample_of(mz: np.ndarray) -> np.ndarray:
    return 450 * np.sqrt(mz) - 20_000


def decode(array: ElementTree.Element) -> np.ndarray:
    terms = {term.get("accession") for term in array.iterfind("{*}cvParam")}
    packed = base64.b64decode(array.findtext("{*}binary"))
    return np.frombuffer(zlib.decompress(packed) if "MS:1000574" in terms else packed, "<f8" if "MS:1000523" in terms else "<f4")


def scatter_ppm(tool: Tool, results: Results, name: str) -> tuple[float, float]:
    """The median scatter of a real set's ions and the share found, as docs/alignment.md defines them."""
    spectra = [peaks.mz.to_numpy() for _, peaks in results.table("peaks").groupby("path")]

    def nearest(target: float) -> np.ndarray:
        found = np.array([mz[np.abs(mz - target).argmin()] for mz in spectra])
        return found[np.abs(found / target - 1) <= 1e-3]

    ions = np.loadtxt(tool.data / "ions" / f"{name.replace('/', '-')}.txt")
    hits = [nearest(np.median(first) if len(first := nearest(ion)) else ion) for ion in ions]
    deviations = [1e6 * found.std(ddof=1) / ion if len(found) > 2 else np.inf for found, ion in zip(hits, ions)]
    return float(np.median(deviations)), sum(map(len, hits)) / (len(ions) * len(spectra))


def picture(rows: int = 1, columns: int = 1) -> tuple[Figure, np.ndarray]:
    figure = Figure(figsize=(8, 1.2 + 2 * rows), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    for panel in panels:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, panels


def save(figure: Figure, paper: str) -> None:
    figure.savefig(DOCS / "papers" / f"{paper}.png", dpi=100)
