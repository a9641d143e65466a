using System.Diagnostics;
using TofCloud.Functions.Packs;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Benchmarks.Cloud;

/// <summary>Does the work of a run's listing, without storage, on made-up names.</summary>
internal static class ListingMemory
{
    private static readonly string[] Pair = ["acqu", "fid"];

    public static async Task PrintAsync(int spectra)
    {
        IEnumerable<ListedFile> files =
            from index in Enumerable.Range(0, spectra)
            from file in Pair
            let path = $"copy{index / 96:D5}/0_F{index / 3 % 32:D2}/{index % 3}/1SLin/{file}"
            select new ListedFile(new UploadName("species1", "bench", path).At(new($"0x8DC{index:X12}")), 0, default);
        IAsyncEnumerable<Source> sources = UploadListing.PagesOf(files.ToAsyncEnumerable(), UploadListing.FilesPerPage)
            .SelectMany(page => Source.Group(page.Select(listed => listed.File)));
        int chunks = await SourceChunk.CutAsync(sources, source => TableKey.Hash(source.Main.Location, 40), []).CountAsync();
        using Process self = Process.GetCurrentProcess();
        Console.WriteLine($"Listing {spectra:N0} Bruker spectra in {chunks:N0} chunks takes {self.PeakWorkingSet64 / 1e6:F0} MB.");
    }
}
