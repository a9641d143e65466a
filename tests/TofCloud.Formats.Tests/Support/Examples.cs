using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace TofCloud.Formats.Tests.Support;

/// <summary>Small files of each format, written here by hand so that they do not depend on the product's writers.</summary>
internal static class Examples
{
    public const string Acqu =
        "##TITLE= XMASS Parameter file\r\n##$BYTORDA= 0 \r\n##$DELAY= 21021 \r\n##$DW= 2 \r\n##$ML1= 2322804.10760584 \r\n"
        + "##$ML1_raw= 1 \r\n##$ML2= 274.099200641536 \r\n##$ML3= -0.00129879810255285 \r\n##$TD= 5 \r\n";

    public const string CleanCsv = "2000.25,17\n2000.75,1200\n2001.25,3.5\n2001.75,0\n2002.25,-2\n";
    public const string MgfBlock =
        "BEGIN IONS\nTITLE=a=b\nPEPMASS=675.25 836.5\nCHARGE=2+\nRTINSECONDS=34.5\n124.5 956.75\n227.25 89 1+\nEND IONS\n";
    public const string Uuid = "00112233-4455-6677-8899-aabbccddeeff";

    public const string MzArray = "MS:1000514";
    public const string IntensityArray = "MS:1000515";
    public const string Float64 = "MS:1000523";

    public static readonly double[] Mz = [2000.25, 2000.75, 2001.25, 2001.75, 2002.25];
    public static readonly double[] Intensity = [17, 1200, 3.5, 0, -2];

    public static byte[] Bytes<T>(params T[] values)
        where T : unmanaged => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static (string, byte[])[] FlexFiles(string acqu = Acqu, int[] counts = null, string folder = "s/0_A1/1/1SLin") =>
        [($"{folder}/fid", Bytes(counts ?? [1, 2, 3, 4, 5])), ($"{folder}/acqu", Encoding.Latin1.GetBytes(acqu + "##END=\r\n"))];

    public static string Cv(params string[] terms) =>
        string.Concat(
            terms.Select(term => term.Split('=')).Select(
                term => $"<cvParam accession='{term[0]}' name='' value='{term.ElementAtOrDefault(1)}'/>"));

    public static string BinaryArray(byte[] bytes, params string[] terms) =>
        $"<binaryDataArray>{Cv(terms)}<binary>{Convert.ToBase64String(bytes)}</binary></binaryDataArray>";

    public static string Arrays(double[] mz, double[] intensity) =>
        BinaryArray(Bytes(mz), MzArray, Float64) + BinaryArray(Bytes(intensity), IntensityArray, Float64);

    public static string MzMLSpectrum(string arrays = null, string parameters = "", string id = "scan=1", int length = 5) =>
        $"<spectrum id='{id}' defaultArrayLength='{length}'>{parameters}<binaryDataArrayList>"
            + $"{arrays ?? Arrays(Mz, Intensity)}</binaryDataArrayList></spectrum>\n";

    public static string MzMLFile(string spectra, string head = "") =>
        $"<?xml version='1.0'?>\n<mzML>{head}<run><spectrumList>\n{spectra}</spectrumList></run></mzML>";

    public static string MzXmlScan(int number, string attributes = "", string inside = "", string nested = "")
    {
        byte[] pairs = new byte[Mz.Length * 8];
        for (int i = 0; i < Mz.Length; i++)
        {
            BinaryPrimitives.WriteSingleBigEndian(pairs.AsSpan(8 * i), (float)Mz[i]);
            BinaryPrimitives.WriteSingleBigEndian(pairs.AsSpan((8 * i) + 4), (float)Intensity[i]);
        }

        return $"<scan num='{number}' peaksCount='5' {attributes}>{inside}<peaks precision='32' pairOrder='m/z-int'>"
            + $"{Convert.ToBase64String(pairs)}</peaks>{nested}</scan>\n";
    }

    public static string MzXmlFile(string scans) =>
        $"<mzXML xmlns='http://sashimi.sourceforge.net/schema_revision/mzXML_2.1'><msRun>{scans}</msRun></mzXML>";

    public static string CiphergenFile(string samples = "1 2,3\n4 5", string more = "") =>
        "<spectrum><ionSourceVoltage>20000</ionSourceVoltage><digitizerRate>2.5e+008</digitizerRate><shotsKept>65</shotsKept>"
        + "<massCalibrationA>258322484.3615757</massCalibrationA><massCalibrationB>-0.006865429591508153</massCalibrationB>"
        + $"<massCalibrationT0>-5.20367046549221e-007</massCalibrationT0>{more}<tofDataSamples>{samples}</tofDataSamples></spectrum>";

    /// <summary>Two pixels with different m/z arrays, in a file that claims them to share one.</summary>
    public static (string Path, byte[] Bytes)[] ImzML(string uuid = Uuid)
    {
        static string External(string kind, string offset) =>
            BinaryArray([], kind, Float64, "IMS:1000101=true", $"IMS:1000102={offset}", "IMS:1000103=5", "IMS:1000104=40");
        string pixels =
            MzMLSpectrum(External(MzArray, "16") + External(IntensityArray, "56"), Cv("IMS:1000050=1", "IMS:1000051=7"), "a=1", 0)
            + MzMLSpectrum(External(MzArray, "9.6e+01") + External(IntensityArray, "56"), "", "a=2", 0);
        return
        [
            ("x.imzML", Utf8(
                MzMLFile(pixels, $"<fileContent>{Cv("IMS:1000030", $"IMS:1000080={{{uuid.ToUpperInvariant()}}}")}</fileContent>"))),
            ("X.ibd", [.. Guid.Parse(Uuid).ToByteArray(bigEndian: true), .. Bytes([.. Mz, .. Intensity, .. Mz.Select(mz => mz + 1)])]),
        ];
    }

    /// <summary>The m/z of a linear instrument's samples.</summary>
    public static double[] FlightGrid(int count, double firstRoot = 40, double step = 0.005) =>
        [.. Enumerable.Range(0, count).Select(i => Math.Pow(firstRoot + (step * i), 2))];

    public static string AsText(IEnumerable<double> mz, IEnumerable<double> intensity, string format = "R") =>
        string.Concat(mz.Zip(intensity, (x, y) =>
            FormattableString.Invariant($"{x.ToString(format, CultureInfo.InvariantCulture)} {y}\n")));

    public static void AssertPoints(Spectrum spectrum, double[] mz = null, double[] intensity = null)
    {
        Assert.Equal(mz ?? Mz, spectrum.Mz.ToArray());
        Assert.Equal(intensity ?? Intensity, spectrum.Intensity.ToArray());
    }

    public static void AssertNote(Spectrum spectrum, string part) =>
        Assert.Contains(spectrum.Info.Notes, note => note.Contains(part, StringComparison.Ordinal));

    public static void AssertSays(string part, string message) => Assert.Contains(part, message, StringComparison.Ordinal);
}
