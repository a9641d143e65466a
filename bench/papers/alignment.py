"""Tracy et al. 2008: alignment without labels."""

import pandas as pd
from tool import BLUE, CLAIMS, GREY, Results, Table, Tool, picture, save, scatter_ppm

COUNT_NS = 4


def match(results: Results, truth: pd.DataFrame) -> pd.DataFrame:
    """The reported peak of each true one, without the split spectra, which the authors left out too."""
    whole = truth[~truth.split].sort_values("mz_raw")
    peaks = results.table("peaks")[["path", "mz_raw", "mz"]].sort_values("mz_raw")
    return pd.merge_asof(whole, peaks, on="mz_raw", by="path", direction="nearest", tolerance=4.0).dropna(subset="mz")


def cvs_ppm(matched: pd.DataFrame) -> pd.Series:
    return 1e6 * matched.groupby("ion").mz.std() / matched.groupby("ion").mz.mean()


def measure(tool: Tool) -> dict[str, Table]:
    labs, truth = tool.simulate("six-labs")
    published, default = tool.run(labs, "2008"), tool.run(labs)
    matched = match(published, truth)
    cvs, default_cvs = cvs_ppm(matched), cvs_ppm(match(default, truth))
    ions = matched.groupby("ion")
    matched["after"] = (matched.mz / ions.mz.transform("mean") - 1) / 2 * matched.time_ns / COUNT_NS
    matched["before"] = (matched.time_ns - ions.time_ns.transform("mean")) / COUNT_NS
    sigmas = pd.concat([matched.groupby(["ion", "lab"]).after.std(), matched.groupby("ion").after.std()])
    flagged = published.table("spectra").set_index("path")["flags"].fillna("").str.contains("split")
    is_split = truth.groupby("path").split.first()

    figure, panels = picture(1, 2)
    anchor = matched[matched.ion == "t9621"]
    for panel, column, colour in zip(panels, ("before", "after"), (GREY, BLUE)):
        panel.hist(anchor[column], bins=50, color=colour)
        panel.set(xlabel="displacement, in counts of 4 ns", ylabel="spectra", title=f"m/z 7773, {column} alignment")
    save(figure, "2008")

    split = f"{flagged[is_split].sum()} of {is_split.sum()}, and {flagged[~is_split].sum()} of {(~is_split).sum()} others"
    claims = [
        CLAIMS,
        ["Peaks with a CV of 0.01 %", "12 of 13", f"{(cvs <= 100).sum()} of 13; default {(default_cvs <= 100).sum()}", "simulated"],
        ["Median CV", "84 ppm", f"{cvs.median():.0f} ppm; default {default_cvs.median():.0f}", "simulated"],
        ["Deviations below one count", "89 of 91", f"{(sigmas < 1).sum()} of {len(sigmas)}", "simulated"],
        ["Split spectra recognised", "54", split, "simulated"],
    ]
    for name in ("serum", "bacteria/species1", "klebsiella", "seldi-qc"):
        ppm, found = scatter_ppm(tool, tool.run(tool.real(name), "2008"), name)
        claims.append(["Scatter of common ions", "84 ppm", f"{ppm:.0f} ppm, {100 * found:.0f} % found", f"real, `{name}`"])
    return {"2008": claims}
