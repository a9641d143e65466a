using TofCloud.Core.Ionization;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using TofCloud.Pipeline.Runs;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>Features that are other ions of one molecule.</summary>
internal static class IonsSection
{
    private const int MostDrawnMolecules = 14;

    public static Section? Of(RunDigest run)
    {
        FeatureIon[] ions = [.. run.Model.Ions?.Features.OfType<FeatureIon>() ?? []];
        if (ions.Length == 0)
        {
            return null;
        }

        IGrouping<int, FeatureIon>[] groups =
        [
            .. ions.Where(ion => ion.Link.State.IsChargeOrMultimer).GroupBy(ion => ion.Link.State.First)
                .OrderByDescending(group => run.ProminenceOf(group.Key)),
        ];
        (IonKind Kind, string One, string Many)[] names =
        [
            (IonKind.ChargeState, "charge state", "charge states"),
            (IonKind.Multimer, "multimer", "multimers"),
            (IonKind.Cluster, "mixed cluster", "mixed clusters"),
            (IonKind.Adduct, "adduct or loss", "adducts or losses"),
        ];
        string[] counts =
        [
            .. from name in names
               let count = ions.Count(ion => ion.Link.State.Kind == name.Kind)
               where count > 0
               select Count(count, name.One, name.Many),
        ];
        return new Section(
            "ions",
            "Charge groups",
            "Charge groups",
            $"""
            <p>Of {Count(run.Qualities.Length, "feature", "features")},
            {Count(ions.Length, "derives", "derive")} from another: {List(counts)}.
            The table <code>matrix_molecular</code> has one column per molecule, so that none counts twice.</p>
            {Ladder(run, groups)}
            {Table(run, ions)}
            """);
    }

    private static Html? Ladder(RunDigest run, IGrouping<int, FeatureIon>[] groups)
    {
        double[] places = run.Model.Features.MzOrNs;
        IGrouping<int, FeatureIon>[] drawn = [.. groups.Take(MostDrawnMolecules).OrderBy(group => group.Key)];
        return drawn.Length == 0 ? null : ChartData.Figure(
            "charges",
            $"Each row joins the ions of one molecule ({(drawn.Length < groups.Length ? "the strongest " : "")}"
                + $"{Share(drawn.Length, groups.Length, "molecule", "molecules")} with a charge state or multimer): "
                + "higher charges lie to the left of the singly charged ion, and multimers to its right.",
            json =>
            {
                json.WriteBoolean("isMass", run.Model.HasMasses);
                json.WriteNumber("decimals", DecimalsFor(run.Model.Features.Fwhms));
                json.WriteObjects("molecules", drawn, group =>
                {
                    json.WriteNumber("place", Math.Round(places[group.Key], 4));
                    json.WriteObjects("ions", group, ion =>
                    {
                        json.WriteNumber("place", Math.Round(places[ion.Link.Feature], 4));
                        json.WriteBoolean("isMultimer", ion.Link.State.Kind == IonKind.Multimer);
                        json.WriteString("label", PeakTable.ShortNameOf(ion.Link.State, [], isNegative: ion.Annotation.EndsWith('-')));
                        json.WriteString("note", $"{ion.Annotation}, confidence {Number(ion.Link.Confidence, 2)}");
                    });
                });
            });
    }

    private static Html Table(RunDigest run, FeatureIon[] ions)
    {
        double[] places = run.Model.Features.MzOrNs;
        FeatureIon[] listed = [.. ions.OrderByDescending(ion => ion.Link.Confidence).Take(run.Limits.TableRows)
            .OrderBy(ion => ion.Link.State.First).ThenBy(ion => ion.Link.Feature)];
        int decimals = DecimalsFor(run.Model.Features.Fwhms);
        string unit = run.Model.HasMasses ? "m/z" : "ns";
        return Html.FoldedTable(
            $"Show {(listed.Length < ions.Length ? "the surest " : "")}{Share(listed.Length, ions.Length, "assignment", "assignments")}",
            "numbers",
            ["Ion", $"Feature ({unit})", $"Parent ({unit})", "Spectra", "Confidence"],
            [
                .. listed.Select(ion => new[]
                {
                    Clip(ion.Annotation),
                    Number(places[ion.Link.Feature], decimals),
                    Number(ion.Link.State.Parent is { } parent ? places[parent] : null, decimals),
                    Count(run.Qualities[ion.Link.Feature].Spectra),
                    Number(ion.Link.Confidence, 2),
                }),
            ]);
    }
}
