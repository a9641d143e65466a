"""Malyarenko et al. 2006: resampling, and the target filters."""

import numpy as np
from tool import BLUE, CLAIMS, GREY, ORANGE, Points, Results, Table, Tool, picture, sample_of, save, scatter_ppm

SAMPLES, NOISE = 30_000, 10
FWHM_PER_TAU = 1 + np.sqrt(np.log(2))
FILTERS = ["concavity", "moving_average", "matched", "optimal_linear", "nonlinear"]
STAGES = "conditioned resampled deconvolved"


def draw(apexes: np.ndarray, heights: np.ndarray, tau: float) -> np.ndarray:
    """Peaks of the paper's equation 2."""
    distances = ((np.arange(SAMPLES) - apex) / tau for apex in apexes)
    return 200 + sum(height * np.where(x < 0, np.exp(-np.minimum(x * x, 50)), 1 / (1 + x * x)) for x, height in zip(distances, heights))


def noise(random: np.random.Generator, colour: str) -> np.ndarray:
    kernel = np.array({"white": [1], "differenced": [1, -1], "smoothed": [1, 1, 1]}[colour])
    return np.convolve(random.normal(0, NOISE, SAMPLES), kernel / np.linalg.norm(kernel), "same")


def width(points: Points, mz: float, reach: float) -> float:
    """The full width at half height of the highest peak near an m/z."""
    x, y = points
    near = np.flatnonzero(np.abs(x - mz) < reach)
    top = near[y[near].argmax()]
    left, right = top - np.argmax(y[top::-1] < y[top] / 2), top + np.argmax(y[top:] < y[top] / 2)
    rise = np.interp(y[top] / 2, y[left : left + 2], x[left : left + 2])
    return np.interp(y[top] / 2, y[[right, right - 1]], x[[right, right - 1]]) - rise


def narrowing(results: Results) -> float:
    """The median, over each spectrum's ten highest peaks, of the deconvolved width over the conditioned one."""
    spectra = zip(results.table("peaks").groupby("path", sort=False), results.stage("conditioned"), results.stage("deconvolved"))
    return np.median([
        width(after, peak.mz, peak.fwhm / 2) / width(before, peak.mz, peak.fwhm / 2)
        for (_, peaks), before, after in spectra
        for peak in peaks.nlargest(10, "height").itertuples()
    ])


def paper_shape(tool: Tool, random: np.random.Generator) -> Table:
    # The peaks stay out of the last third, where the noise is measured.
    apexes = np.arange(1000, 20_000, 1000)
    clean = draw(apexes, np.full(len(apexes), 50_000), 5)
    inputs = tool.write("shape", [clean + noise(random, "differenced"), clean + noise(random, "white")])
    linear = tool.unaligned(inputs, "2006", STAGES, filter="optimal_linear")
    nonlinear = tool.unaligned(inputs, "2006", STAGES)

    def snr(points: Points) -> float:
        return points[1].max() / points[1][-8000:-500].std()

    gains = [snr(after) / snr(before) for before, after in zip(linear.stage("conditioned"), linear.stage("deconvolved"))]
    mz, values = nonlinear.stage("deconvolved")[0]
    is_crest = (values > np.roll(values, 1)) & (values >= np.roll(values, -1))
    is_apart = np.abs(sample_of(mz)[:, None] - apexes).min(axis=1) > 3
    artefact = values[is_crest & is_apart].max() / values.max()
    return [
        ["Width after the optimal linear filter", "90 %", f"{100 * narrowing(linear):.0f} %", "simulated"],
        ["Its gain in S/N", "4", f"{gains[0]:.1f} in differenced noise, {gains[1]:.1f} in white", "simulated"],
        ["Width after the nonlinear filter", "60 %", f"{100 * narrowing(nonlinear):.0f} %", "simulated"],
        ["Its highest artefact", "at most 5 %", f"{100 * artefact:.1f} %", "simulated"],
    ]


def filters(tool: Tool, random: np.random.Generator) -> Table:
    records, truths = [], []
    for colour in ("white", "differenced", "smoothed"):
        for tau in (5, 10):
            truths.append(((np.arange(120) + random.uniform(0.7, 1.3, 120)) * SAMPLES / 121, tau * FWHM_PER_TAU))
            records.append(draw(truths[-1][0], 150 * 30 ** random.random(120), tau) + noise(random, colour))
    singles = np.linspace(500, 29_500, 60)
    for apart in (0.6, 0.8, 1.0):
        truths.append((np.c_[singles[::6], singles[::6] + apart * 7 * FWHM_PER_TAU], 7 * FWHM_PER_TAU))
        records.append(draw(np.r_[singles, truths[-1][0][:, 1]], np.full(70, 2000), 7) + noise(random, "white"))
    inputs = tool.write("filters", records)
    table = [["`signal.filter`", "Found", "False", "Pairs at 0.6 widths", "at 0.8", "at 1.0"]]
    for name in FILTERS:
        reported = [sample_of(peaks.mz.to_numpy()) for _, peaks in tool.unaligned(inputs, filter=name).table("peaks").groupby("path")]
        misses = [np.abs(apexes[..., None] - found).min(axis=-1) / fwhm for (apexes, fwhm), found in zip(truths, reported)]
        hits = [(miss < 0.5).sum() for miss in misses[:6]]
        false = max(1 - hit / len(found) for hit, found in zip(hits, reported))
        pairs = [f"{(miss < 0.2).all(axis=1).sum()} of 10" for miss in misses[6:]]
        table.append([f"`{name}`", f"{100 * min(hits) / 120:.0f} %", f"{100 * false:.1f} %", *pairs])
    return table


def on_real_sets(tool: Tool) -> Table:
    table = [["Real set", "Peaks, default", "Peaks, nonlinear", "Scatter, default", "Scatter, nonlinear"]]
    for name in ("serum", "bacteria/species1", "seldi-qc"):
        runs = [tool.run(tool.real(name), signal={"filter": method}) for method in ("concavity", "nonlinear")]
        scatters = [scatter_ppm(tool, run, name) for run in runs]
        counts = [f"{run.table('spectra').peaks.mean():.0f}" for run in runs]
        table.append([f"`{name}`", *counts, *[f"{ppm:.0f} ppm, {100 * found:.0f} % found" for ppm, found in scatters]])
    return table


def measure(tool: Tool) -> dict[str, Table]:
    random = np.random.default_rng(2006)
    claims = [CLAIMS, *paper_shape(tool, random)]
    serum, published = (tool.unaligned(tool.real("serum"), paper, STAGES) for paper in (None, "2006"))
    lost = max(abs(after[1].sum() / before[1].sum() - 1) for before, after in zip(serum.stage("conditioned"), serum.stage("resampled")))
    widths = f"{100 * narrowing(published):.0f} %; with the learned shape {100 * narrowing(serum):.0f} %"
    claims.append(["Width after the nonlinear filter", "59 %", widths, "real, `serum`"])
    claims.append(["Resampling keeps the total", "yes", f"within {np.ceil(1e7 * lost) / 10:.1f} parts in a million", "real, `serum`"])

    figure, (panel,) = picture()
    for stage, sign, colour in (("conditioned", -1, GREY), ("resampled", 1, ORANGE), ("deconvolved", 1, BLUE)):
        mz, values = serum.stage(stage)[0]
        shown = (mz > 3130) & (mz < 3330)
        panel.plot(mz[shown], sign * values[shown] / values[shown].max(), color=colour, lw=1, label=stage)
    panel.set(xlabel="m/z", ylabel="scaled intensity", title="A serum spectrum; the conditioned stage is inverted")
    panel.legend(loc="upper left")
    save(figure, "2006")
    return {"2006": claims, "filters": filters(tool, random), "nonlinear": on_real_sets(tool)}
