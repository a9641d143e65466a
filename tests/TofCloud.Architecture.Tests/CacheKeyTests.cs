using System.Xml.Linq;

namespace TofCloud.Architecture.Tests;

public class CacheKeyTests
{
    private const string Targets = "core/TofCloud.Pipeline/CacheKey.targets";

    // Settings count by their values, which the key holds beside the code.
    private const string Settings = "core/TofCloud.Pipeline/Configuration/";

    private static readonly string[] Hashed =
    [
        .. XDocument.Load(Repository.PathOf(Targets)).Descendants("PerSpectrumSource").Attributes("Include")
            .Select(include => include.Value.Replace("../", "core/").Replace("**/*.cs", "")),
    ];

    private static HashSet<string> Needed => Graph.Reach(
        SourceTree.Product.Uses
            .Where(use => !use.To.StartsWith(Settings, StringComparison.Ordinal))
            .ToLookup(use => use.From, use => use.To),
        "core/TofCloud.Pipeline/Processing/SourceProcessor.cs");

    [Fact]
    public void The_key_hashes_every_file_that_processing_a_spectrum_needs() => Faults.AssertNone(Needed
        .Where(file => !Hashed.Any(entry => file.StartsWith(entry, StringComparison.Ordinal)))
        .Select(file => $"{file} bears on stored results: list it in {Targets}"));

    [Fact]
    public void The_key_hashes_no_folder_that_processing_a_spectrum_does_not_need()
    {
        HashSet<string> needed = Needed;
        Faults.AssertNone(Hashed
            .Where(entry => !needed.Any(file => file.StartsWith(entry, StringComparison.Ordinal)))
            .Select(entry => $"{entry} does not bear on stored results: take it out of {Targets}"));
    }
}
