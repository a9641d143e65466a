"""Malyarenko et al. 2004: the baseline of accumulated charge."""

import numpy as np
from tool import BLUE, CLAIMS, GREEN, GREY, ORANGE, Points, Table, Tool, picture, save

SHARE, DECAY, OFFSET, NOISE = 0.0007, 0.9989, 500, 10
BASELINES = {
    "smooth": {"method": "smooth"},
    "fitted": {"method": "charge_accumulation"},
    "published": {"method": "charge_accumulation", "charge_share": SHARE, "charge_decay": DECAY},
}


def simulate(random: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Ions with a hump of overlapping peaks among them, the charge that they leave, and the record."""
    sample = np.arange(16_000)
    apexes = np.r_[np.linspace(300, 7000, 30), 9000 + 13 * np.arange(30), np.linspace(11_000, 15_500, 10)]
    ions = sum(random.uniform(2000, 8000) * 2 ** (-4 * ((sample - apex) / 12) ** 2) for apex in apexes)
    charge = np.zeros(len(sample))
    for i in sample[1:]:
        charge[i] = (DECAY * (1 - SHARE) * charge[i - 1] + SHARE * ions[i]) / (1 - SHARE)
    return ions, charge, OFFSET + ions + charge + random.normal(0, NOISE, len(sample))


def floor_error(points: Points) -> float:
    """How far from zero the valleys lie from m/z 2,000 up: the root mean square of the lower quartile of every 300 samples."""
    values = points[1][points[0] > 2000]
    return float(np.sqrt(np.mean(np.quantile(values[: len(values) // 300 * 300].reshape(-1, 300), 0.25, axis=1) ** 2)))


def measure(tool: Tool) -> dict[str, Table]:
    random = np.random.default_rng(2004)
    truths = [simulate(random) for _ in range(10)]
    inputs = tool.write("charge", [record for _, _, record in truths])
    chosen = (tool.unaligned(inputs).table("spectra").baseline_model == "charge_accumulation").sum()
    paper = tool.unaligned(inputs, "2004", "conditioned").stage("conditioned")
    smooth = tool.unaligned(inputs, None, "conditioned", baseline=BASELINES["smooth"]).stage("conditioned")

    def error(stage: list[Points]) -> float:
        return np.mean([np.sqrt(max(0, np.mean((values - ions) ** 2) - NOISE**2)) for (_, values), (ions, _, _) in zip(stage, truths)])

    def kept(stage: list[Points]) -> float:
        return np.mean([values[8950:9450].sum() / ions[8950:9450].sum() for (_, values), (ions, _, _) in zip(stage, truths)])

    baselines = [["Real set", "Spectra", "Smooth curve", "Charge, fitted", "Charge, published constants"]]
    stages, wins = {}, []
    for name in ("seldi-qc", "formats/ciphergen"):
        inputs = sorted((tool.data / name).glob("*.xml")) or tool.real(name)
        runs = {key: tool.unaligned(inputs, None, "raw conditioned", baseline=baseline) for key, baseline in BASELINES.items()}
        stages = {key: run.stage("conditioned") for key, run in runs.items()}
        wins += list(tool.unaligned(inputs).table("spectra").baseline_model == "charge_accumulation")
        errors = [f"{np.median([floor_error(points) for points in stage]):.0f}" for stage in stages.values()]
        baselines.append([f"`{name}`", str(len(stages["smooth"])), *errors])

    figure, (simulated, real) = picture(2)
    mz, conditioned = paper[0]
    simulated.plot(mz, truths[0][2], color=GREY, lw=0.5, label="record")
    simulated.plot(mz, truths[0][2] - conditioned, color=ORANGE, label="charge, fitted")
    simulated.set(ylim=(400, 1800), title="Simulated with the paper's constants", ylabel="counts")
    mz, raw = runs["smooth"].stage("raw")[0]
    real.plot(mz, raw, color=GREY, lw=0.5)
    for (key, stage), colour in zip(stages.items(), (BLUE, ORANGE, GREEN)):
        real.plot(mz, raw - stage[0][1], color=colour, lw=1, label="smooth curve" if key == "smooth" else f"charge, {key}")
    real.set(xlim=(500, 9000), ylim=(0, 17_000), title="A PBS II record", xlabel="m/z", ylabel="counts")
    for panel in (simulated, real):
        panel.legend(loc="upper right")
    save(figure, "2004")

    claims = [
        CLAIMS,
        ["The model removes accumulated charge", "figure 1a", f"error {error(paper):.1f} counts; smooth curve {error(smooth):.0f}", "simulated"],
        ["It keeps a hump of overlapping peaks", "yes", f"{100 * kept(paper):.0f} % kept; smooth curve {100 * kept(smooth):.0f} %", "simulated"],
        ["The default chooses it where it holds", "", f"{chosen} of {len(truths)} spectra", "simulated"],
        ["It describes a PBS II baseline", "yes", f"chosen for {sum(wins)} of {len(wins)} spectra", "real"],
    ]
    return {"2004": claims, "baselines": baselines}
