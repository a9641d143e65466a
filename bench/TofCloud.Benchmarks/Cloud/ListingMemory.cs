using System.Diagnostics;
using TofCloud.Core.Spectra;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Benchmarks.Cloud;

/// <summary>A run's first step holds the name of every file. This does its work, without storage, on made-up names.</summary>
internal static class ListingMemory
{
    private static readonly string[] Pair = ["acqu", "fid"];

    public static void Print(int spectra)
    {
        IReadOnlyList<Source> sources = Source.Group(
        [
            .. from index in Enumerable.Range(0, spectra)
               from file in Pair
               let path = $"copy{index / 96}/0_F{index % 32}/{index / 32 % 3}/1SLin/{file}"
               select new UploadName("species1", "bench", path).At(new($"0x8DC{index:X12}")),
        ]);
        using var listing = new MemoryStream();
        using var writer = new BinaryWriter(listing);
        writer.WriteList(sources, (source, to) => source.WriteTo(to));
        using Process self = Process.GetCurrentProcess();
        Console.WriteLine($"Listing {spectra:N0} Bruker spectra takes {self.PeakWorkingSet64 / 1e6:F0} MB of memory.");
    }
}
