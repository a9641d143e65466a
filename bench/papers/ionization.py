"""Malyarenko et al. 2010: charge states and multimers, on its authors' own spectra."""

import pandas as pd
from tool import BLUE, CLAIMS, GREY, ORANGE, Table, Tool, picture, save

ALBUMIN_MZ = 66_400


def is_state(peaks: pd.DataFrame) -> pd.Series:
    return (peaks.charge > 1) | (peaks.multimer > 1)


def measure(tool: Tool) -> dict[str, Table]:
    standard = tool.run([tool.data / "broad/standard"], "2010", "resampled")
    pool = tool.run([tool.data / "broad/serum-pool"], "2010").table("peaks")
    peaks = standard.table("peaks")
    delay_ns = standard.table("spectra").delay_ns[0]
    of_albumin = pool[(pool.parent_mz / ALBUMIN_MZ - 1).abs() < 0.01]

    figure, (panel,) = picture()
    mz, values = standard.stage("resampled")[0]
    panel.plot(mz, values, color=GREY, lw=0.6)
    for chosen, colour, label in ((~is_state(peaks), BLUE, "singly charged monomer"), (is_state(peaks), ORANGE, "charge state or multimer")):
        panel.plot(peaks.mz[chosen], values[mz.searchsorted(peaks.mz[chosen])], "o", color=colour, ms=4, label=label)
    panel.set(xlim=(3000, 75_000), xlabel="m/z", ylabel="resampled intensity", title="The seven-protein standard")
    panel.legend()
    save(figure, "2010")

    def redundant(table: pd.DataFrame) -> str:
        return f"{is_state(table).sum()} of {len(table)}, {100 * is_state(table).mean():.0f} %"

    claims = [
        CLAIMS,
        ["Time-zero error of the standard", "0.73 µs", f"{delay_ns / 1000:.2f} µs", "real"],
        ["Its peaks that are ionization states", "12 of 26, 46 %", redundant(peaks), "real"],
        ["Its highest charge and multimer", "3 and 2", f"{peaks.charge.max()} and {peaks.multimer.max()}", "real"],
        ["The same share in pooled serum", "25 of 80, 31 %", f"{redundant(pool)}, in two spectra", "real"],
        ["Albumin's highest charge there", "5", f"{max(of_albumin.charge, default=1)}", "real"],
    ]
    return {"2010": claims}
