using System.Runtime.InteropServices;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Core.Studies.Differences;
using TofCloud.Core.Studies.Replicates;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Assessing;

/// <summary>
/// The spectra that are assessed, numbered in the order of the tables: each processed survey spectrum that is no duplicate.
/// It holds a few numbers for each, and says how the work on them is cut into pieces of bounded size.
/// </summary>
internal sealed class Roster
{
    private const int CellsPerBlock = 4_000_000, SpectraPerWindow = 2000;

    // Each chunk is stored once for every block, so blocks must not become too many.
    private const int NarrowestBlock = 16;

    private readonly List<int> firstOfChunk = [];

    public SampleLayout Layout { get; private set; } = null!;

    /// <summary>Under the layout's numbers.</summary>
    public string[] LabNames { get; private set; } = [];

    public string[] SampleNames { get; private set; } = [];

    /// <summary>Null when no comparison was asked for, or it was refused.</summary>
    public StudyDesign? Design { get; private set; }

    public string? Refusal { get; private set; }

    /// <summary>Runs of neighbouring features, each of which is held for all spectra at once. None when nothing needs them.</summary>
    public Range[] Blocks { get; private set; } = [];

    /// <summary>Spectra that are compared with each other: whole laboratories, or consecutive samples of a large one.</summary>
    public int[][] Windows { get; private set; } = [];

    public int Count => Layout.SetOfSpectrum.Length;

    public int Chunks => firstOfChunk.Count;

    public static bool Includes(SpectrumRow row) => row is { Ions: not null, Entry.DuplicateOf: null };

    public static bool Includes(MatrixRow row) => !row.Faults.HasFlag(SpectrumFaults.Duplicate);

    public static Task<Roster> LoadAsync(RunContext context, CancellationToken cancellation) =>
        context.OnceAsync(nameof(Roster), () => GatherAsync(context, cancellation));

    public int FirstOf(int chunk) => firstOfChunk[chunk];

    public int ChunkOf(int spectrum) => Rising.CountBelow<int>(CollectionsMarshal.AsSpan(firstOfChunk), spectrum + 1) - 1;

    private static async Task<Roster> GatherAsync(RunContext context, CancellationToken cancellation)
    {
        var roster = new Roster();
        List<NamedSpectrum> spectra = [];
        await foreach (MatrixRow[] rows in context.ChunksAsync<MatrixRow>(ScratchNames.MatrixLabels, cancellation))
        {
            roster.firstOfChunk.Add(spectra.Count);
            spectra.AddRange(rows.Where(Includes).Select(row => new NamedSpectrum(row.Lab, row.AveragedAs, row.SheetValues)));
        }

        RunRequest request = (await context.PlanAsync(cancellation)).Request;
        var sheet = new SheetDesign(spectra, (await context.CatalogAsync(cancellation)).SheetColumns, request.Settings.Comparison);
        bool areNamesShared = request.Sheet is not null && sheet.AreNamesShared();
        var layout = SampleLayout.Of(spectra.Select(one => (one.Lab, (areNamesShared ? "" : one.Lab, one.Sample))));
        roster.Layout = layout;
        roster.LabNames = [.. spectra.Select(one => one.Lab).Distinct()];
        roster.SampleNames = [.. spectra.Index().DistinctBy(one => layout.SampleOf(one.Index)).Select(one => one.Item.Sample)];
        try
        {
            roster.Design = sheet.DesignOf(layout);
        }
        catch (UnanswerableException refusal)
        {
            roster.Refusal = refusal.Message;
        }

        int features = (await RunModel.CompleteAsync(context, cancellation)).FeatureNames.Length;
        int width = Math.Max(CellsPerBlock / Math.Max(spectra.Count, 1), NarrowestBlock);
        int blocks = layout.Samples < spectra.Count || roster.Design is not null ? (features + width - 1) / width : 0;
        roster.Blocks = [.. Enumerable.Range(0, blocks).Select(block => (block * width)..Math.Min((block + 1) * width, features))];
        roster.Windows = layout.Sets < spectra.Count ? WindowsOf(layout) : [];
        return roster;
    }

    private static int[][] WindowsOf(SampleLayout layout)
    {
        List<List<int>> windows = [];
        foreach (IGrouping<int, int> lab in Enumerable.Range(0, layout.SetOfSpectrum.Length).GroupBy(layout.LabOf))
        {
            foreach (int[] part in lab.OrderBy(spectrum => layout.SetOfSpectrum[spectrum]).Chunk(SpectraPerWindow))
            {
                if (windows is [] || windows[^1].Count + part.Length > SpectraPerWindow)
                {
                    windows.Add([]);
                }

                windows[^1].AddRange(part);
            }
        }

        return [.. windows.Select(window => window.Order().ToArray())];
    }
}
