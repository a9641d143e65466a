using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;
using System.Xml.Schema;
using TofCloud.Formats.Writers;

namespace TofCloud.Formats.Tests.Writers;

public class WrittenMzMLTests
{
    private static readonly XNamespace Psi = "http://psi.hupo.org/ms/mzml";

    private static readonly byte[] Example = Written(stream =>
    {
        MzMLDescription run = new() { Processing = [MzMLDescription.PeakPicking], Sample = "Zürich <1>" };
        SpectrumInfo labelled = new() { Title = "é\u0001&\"漢", Spot = "A1", IsNegativeMode = false };
        SpectrumInfo fragments = new() { MsLevel = 2, Representation = Representation.Centroid, Precursor = new(500.5, 2, 9) };
        using MzMLWriter writer = new(stream, 3, run with { AcquiredAt = DateTimeOffset.UnixEpoch });
        writer.Write(new Spectrum(Mz, Intensity, new TimeAxis(100, 2), labelled));
        writer.Write(new Spectrum(default, default));
        writer.Write(new Spectrum(Mz, Intensity, null, fragments with { RetentionTimeSeconds = 3 }), [1, 1, 2, 1, 1]);
        writer.Complete();
    });

    [Fact]
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Security", "CA5350", Justification = "The format prescribes SHA-1.")]
    public void Offsets_count_bytes_and_the_checksum_covers_the_file()
    {
        XDocument document = XDocument.Load(new MemoryStream(Example));
        string At(XElement offset) => Encoding.UTF8.GetString(Example.AsSpan(int.Parse(offset.Value, CultureInfo.InvariantCulture)));
        int summed = Example.AsSpan().IndexOf("<fileChecksum>"u8) + "<fileChecksum>".Length;

        Assert.Equal(3, document.Descendants(Psi + "offset").Count());
        Assert.All(
            document.Descendants(Psi + "offset"),
            (offset, i) => Assert.StartsWith(
                $"<spectrum index=\"{i}\" id=\"{offset.Attribute("idRef").Value}\"", At(offset), StringComparison.Ordinal));
        Assert.StartsWith("<indexList ", At(document.Root.Element(Psi + "indexListOffset")), StringComparison.Ordinal);
        Assert.Equal(Convert.ToHexStringLower(SHA1.HashData(Example.AsSpan(0, summed))), document.Root.Element(Psi + "fileChecksum").Value);
    }

    [RealDataFact]
    public void It_is_valid_against_the_schema()
    {
        // The schemas are in Windows-1252.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        XmlSchemaSet schemas = new() { XmlResolver = null };
        schemas.Add(null, RealData.PathOf("formats/xml/schema/mzML1.1.0.xsd"));
        schemas.Add(null, RealData.PathOf("formats/xml/schema/mzML1.1.0_idx.xsd"));
        XDocument document = XDocument.Load(new MemoryStream(Example));
        List<string> problems = [];

        document.Validate(schemas, (_, problem) => problems.Add(problem.Message), addSchemaInfo: true);

        Assert.Empty(problems);
        Assert.Equal(XmlSchemaValidity.Valid, document.Root.GetSchemaInfo().Validity);
    }

    [MsconvertTheory]
    [InlineData("--mzML --noindex --32")]
    [InlineData("--mzML --zlib --gzip")]
    [InlineData("--mzML --numpressLinear --zlib")]
    [InlineData("--mzXML --zlib")]
    public void Msconvert_opens_it_and_what_msconvert_writes_is_read_back(string options)
    {
        using TempFolder folder = new();
        ProcessStartInfo start = new(
            MsconvertTheoryAttribute.Program,
            [folder.Write("a.mzML", Example), "-o", folder.PathOf("out"), .. options.Split(' ')])
        { RedirectStandardOutput = true };
        using Process process = Process.Start(start);
        if (!process.WaitForExit(TimeSpan.FromMinutes(1)))
        {
            process.Kill();
            Assert.Fail("msconvert hangs, as it does on an array that it cannot read.");
        }

        Spectrum[] spectra = [.. SpectrumFile.Read(folder.PathOf("out")).Select(SpectrumOf)];

        Assert.Equal([5, 0, 5], spectra.Select(spectrum => spectrum.Length));
        Assert.Equal(Mz, spectra[0].Mz.ToArray(), (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal(Intensity, spectra[2].Intensity.ToArray());
        Assert.Equal(
            (new Precursor(500.5, 2, 9), 3, Representation.Centroid),
            (spectra[2].Info.Precursor, spectra[2].Info.RetentionTimeSeconds, spectra[2].Info.Representation));
    }

    private sealed class MsconvertTheoryAttribute : TheoryAttribute
    {
        public MsconvertTheoryAttribute() => Skip = Program is null ? "Install ProteoWizard's msconvert (Debian: libpwiz-tools)." : null;

        public static string Program { get; } = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "msconvert.exe" : "msconvert"))
            .FirstOrDefault(File.Exists);
    }
}
