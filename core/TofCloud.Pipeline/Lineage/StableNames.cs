using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using TofCloud.Core.Lineage;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Lineage;

/// <summary>Gives each feature the name that its ion had in the previous run.</summary>
internal static class StableNames
{
    /// <returns>The model as it was, when the run has no predecessor.</returns>
    public static async Task<RunModel> InheritAsync(RunContext context, RunModel model, CancellationToken cancellation)
    {
        if (context.Previous is not { } previous)
        {
            return model;
        }

        RunModel old = await ModelOfAsync(previous, cancellation);
        FeatureMatch match = await RunPeaks.MatchAsync(model, context, old, previous.Results, cancellation);

        string[] used = [.. old.Lineage?.Retired ?? [], .. old.FeatureNames];
        HashSet<string> taken = [.. used];
        string[] names =
        [
            .. match.Predecessors.Select((before, feature) => before >= 0
                ? old.FeatureNames[before]
                : FreshName(model.FeatureNames[feature], model.Features.MzOrNs[feature], taken)),
        ];
        (Regrouping[] splits, Regrouping[] merges) = RegroupingsOf(match, old.FeatureNames, names);
        return model with { FeatureNames = names, Lineage = new FeatureLineage(match.Origins, [.. used.Except(names)], splits, merges) };
    }

    public static (Regrouping[] Splits, Regrouping[] Merges) RegroupingsOf(FeatureMatch match, string[] oldNames, string[] names) => (
        [.. match.Splits.Select(split => new Regrouping([oldNames[split.Key]], [.. split.Select(part => names[part])]))],
        [.. match.Merges.Select(merge => new Regrouping([.. merge.Select(part => oldNames[part])], [names[merge.Key]]))]);

    /// <summary>The member <c>previous</c> of run.json.</summary>
    public static async Task WriteRecordAsync(RunContext context, Utf8JsonWriter json, CancellationToken cancellation)
    {
        if (context.Previous is not { } previous)
        {
            json.WriteNull("previous");
            return;
        }

        RunModel old = await ModelOfAsync(previous, cancellation);
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        byte[] modelHash = SHA256.HashData(await previous.Results.RequireAsync(RunModel.FileName, cancellation));
        json.WriteStartObject("previous");
        json.WriteString("name", previous.Name);
        json.WriteString("model_sha256", Convert.ToHexStringLower(modelHash));
        json.WriteNumber("kept", model.FeatureNames.Intersect(old.FeatureNames).Count());
        json.WriteTexts("new", model.FeatureNames.Except(old.FeatureNames));
        json.WriteTexts("retired", old.FeatureNames.Except(model.FeatureNames));
        Regrouping.WriteAll(json, "split", model.Lineage!.Splits);
        Regrouping.WriteAll(json, "merged", model.Lineage.Merges);
        json.WriteEndObject();
    }

    private static Task<RunModel> ModelOfAsync(PreviousRun previous, CancellationToken cancellation) =>
        RunModel.ReadReferenceAsync(previous.Results, $"The previous run '{previous.Name}'", cancellation);

    /// <summary>The usual name or, where that has ever been used, one with further decimals.</summary>
    private static string FreshName(string usual, double mzOrNs, HashSet<string> taken)
    {
        string[] parts = usual.Split('_');
        string mode = string.Concat(parts.Skip(3).Select(part => $"_{part}"));
        string name = usual;
        for (int decimals = parts[2].Length + 1; !taken.Add(name); decimals++)
        {
            name = $"{parts[0]}_{mzOrNs.ToString($"F{decimals}", CultureInfo.InvariantCulture).Replace('.', '_')}{mode}";
        }

        return name;
    }
}
