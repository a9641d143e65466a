using System.Text.Json;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Runs;

/// <summary>The results of the run whose feature names a new run carries on.</summary>
/// <param name="Name">What run.json calls it: its folder's name, or <c>DATASET/RUN</c>.</param>
internal sealed record PreviousRun(string Name, IStore Results);

/// <summary>Old features whose peaks went to new ones: one to several in a split, several to one in a merge.</summary>
internal sealed record Regrouping(string[] From, string[] To)
{
    public static void WriteAll(Utf8JsonWriter json, string name, IEnumerable<Regrouping> all)
    {
        json.WriteStartArray(name);
        foreach (Regrouping regrouping in all)
        {
            json.WriteStartObject();
            json.WriteTexts("from", regrouping.From);
            json.WriteTexts("to", regrouping.To);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}

/// <summary>What a run knows of its features' past, and hands on to the next run.</summary>
/// <param name="Origins">For each feature, where on this run's axis its ion lay when it got its name.</param>
/// <param name="Retired">The names that any earlier run had and this one has not. They are never given out again.</param>
/// <param name="Splits">Since the previous run, like <paramref name="Merges"/>.</param>
internal sealed record FeatureLineage(double[] Origins, string[] Retired, Regrouping[] Splits, Regrouping[] Merges);
