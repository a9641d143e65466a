using TofCloud.Core.Spectra;
using TofCloud.Formats;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Writers;

namespace TofCloud.Benchmarks.Processes;

internal enum CopyFormat
{
    Flex,
    Mzml,
    Text,
}

/// <summary>
/// Makes a large dataset from real flex spectra. Copies differ in their last bits, so no cache or duplicate check can answer.
/// </summary>
internal static class Copies
{
    /// <returns>A folder per folder of <paramref name="original"/>: the laboratories.</returns>
    public static string[] Write(string original, int spectra, CopyFormat format, string folder)
    {
        string[] fids = [.. Directory.EnumerateFiles(original, "fid", SearchOption.AllDirectories).Order(StringComparer.Ordinal)];
        Spectrum[] originals = [.. fids.Select(fid => SpectrumFile.Read(fid).OfType<ReadSpectrum>().Single().Spectrum)];
        Parallel.For(0, spectra, index =>
        {
            (int copy, int which) = Math.DivRem(index, fids.Length);
            string[] place = Path.GetRelativePath(original, Path.GetDirectoryName(fids[which])!).Split(Path.DirectorySeparatorChar, 2);
            string target = Path.Join(folder, place[0], $"copy{copy}", format == CopyFormat.Flex ? place[1] : "");
            Directory.CreateDirectory(target);

            var random = new Random(index);
            int[] counts = [.. originals[which].Intensity.ToArray().Select(count => (int)count ^ random.Next(2))];
            if (format == CopyFormat.Flex)
            {
                File.WriteAllBytes(Path.Join(target, "fid"), BrukerWriter.Fid(counts));
                File.Copy(Path.Join(Path.GetDirectoryName(fids[which]), "acqu"), Path.Join(target, "acqu"), overwrite: true);
                return;
            }

            var spectrum = new Spectrum(originals[which].Mz, Array.ConvertAll(counts, count => (double)count));
            using FileStream file = File.Create(Path.Join(target, format == CopyFormat.Text ? $"{which}.txt" : $"{which}.mzML"));
            if (format == CopyFormat.Text)
            {
                TextSpectrumWriter.Write(file, spectrum);
            }
            else
            {
                SpectrumFile.WriteMzML(file, [spectrum]);
            }
        });
        return [.. Directory.GetDirectories(folder).Order(StringComparer.Ordinal)];
    }
}
