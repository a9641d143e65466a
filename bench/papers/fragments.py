"""Recursive centroiding and case-wise deisotoping of MS/MS spectra."""

import numpy as np
from tool import BLUE, CLAIMS, GREY, Table, Tool, picture, save

RESIDUES_DA = {"R": 156.10111, "E": 129.04259, "H": 137.05891, "M": 131.04049, "V": 99.06841, "G": 57.02146, "L": 113.08406}
WATER_AND_PROTON_DA = 19.01784
Y_IONS = WATER_AND_PROTON_DA + np.cumsum([RESIDUES_DA[residue] for residue in reversed("LGMEVMHER")])


def measure(tool: Tool) -> dict[str, Table]:
    file = tool.data / "msms/ANLGMEVMHER.mgf"
    points = np.array([line.split()[:2] for line in file.read_text().splitlines() if line[:1].isdigit()], dtype=float)
    fragments = tool.run([file], "msms").table("fragments")
    singly = fragments[fragments.charge == 1].mz.to_numpy()
    errors_ppm = 1e6 * np.abs(singly[:, None] / Y_IONS - 1).min(axis=0)
    profiles = tool.run([tool.data / "msms/ATEHLSTLSEK_profile.mzML"], "msms").table("fragments")

    figure, (panel,) = picture()
    low, high = Y_IONS[3] - 1.5, Y_IONS[3] + 4
    raw, found = points[(points[:, 0] > low) & (points[:, 0] < high)], fragments[fragments.mz.between(low, high)]
    panel.vlines(raw[:, 0], 0, raw[:, 1], color=GREY, label="raw points")
    panel.plot(found.mz, found.intensity, "o", color=BLUE, label="reported fragment")
    panel.set(xlabel="m/z", ylabel="counts", title="The y4 ion of ANLGMEVMHER and its isotopes")
    panel.legend()
    save(figure, "msms")

    claims = [
        CLAIMS,
        ["Sparse counts become fragments", "figure 5", f"{len(points)} points give {len(fragments)}", "real, sparse"],
        ["Known y ions within 200 ppm", "its tolerance", f"{(errors_ppm < 200).sum()} of {len(Y_IONS)}", "real, sparse"],
        ["Fragments that are 1+", "94 %", f"{100 * (fragments.charge == 1).mean():.0f} %", "real, sparse"],
        ["The same", "94 %", f"{100 * (profiles.charge == 1).mean():.0f} %", "real, Q-TOF profiles"],
    ]
    return {"msms": claims}
