using System.Text;
using TofCloud.Core.Simulation;
using TofCloud.Core.Studies.Differences;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Pipeline.Tests.Assessing;

/// <summary>The demonstration's study at its full size, run once with a report.</summary>
public sealed class Consortium : IAsyncLifetime, IDisposable
{
    private readonly TempFolder folder = new();

    internal static ConsortiumStudy Study { get; } = new() { Faults = ConsortiumStudy.UsualFaults };

    internal TestRun Run { get; private set; }

    internal string[] Labs { get; private set; }

    internal string Sheet => File.ReadAllText(folder.PathOf(StudyWriter.SheetFileName));

    internal static RunRequest RequestOf(string sheet, ComparisonSettings comparison, bool withReport = false) => new(
        new Settings { Comparison = comparison, Output = new OutputSettings { Csv = true, Report = withReport } },
        new SheetFile("sheet.csv", Encoding.UTF8.GetBytes(sheet)));

    public async Task InitializeAsync()
    {
        Labs = StudyWriter.Write(Study, folder.Root, StudyFormat.Flex);
        Run = await TestRun.OfAsync(Labs, RequestOf(Sheet, new ComparisonSettings { Column = "group" }, withReport: true));
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        Run?.Dispose();
        folder.Dispose();
    }
}

[CollectionDefinition(nameof(Consortium))]
public sealed class SharedConsortium : ICollectionFixture<Consortium>;
