using System.Globalization;
using TofCloud.Core.Spectra;

namespace TofCloud.Formats.Writers;

/// <summary>Writes two columns under a header, with every digit that reading them back needs.</summary>
internal static class TextSpectrumWriter
{
    public static void Write(Stream output, Spectrum spectrum, char separator = '\t')
    {
        using StreamWriter writer = new(output, leaveOpen: true);
        Write(writer, spectrum, separator);
    }

    /// <summary>The first column is m/z, or flight time when the spectrum has no calibration.</summary>
    public static void Write(TextWriter writer, Spectrum spectrum, char separator = '\t')
    {
        TimeAxis? clock = spectrum.Mz.IsEmpty && spectrum.Length > 0 ? spectrum.TimeAxis : null;
        writer.Write($"{(clock is null ? "mz" : "time_ns")}{separator}intensity\n");
        for (int i = 0; i < spectrum.Length; i++)
        {
            WriteRow(writer, clock?.NsAt(i) ?? spectrum.Mz.Span[i], separator, spectrum.Intensity.Span[i]);
        }
    }

    public static void WriteRow(TextWriter writer, double place, char separator, double intensity)
    {
        Span<char> row = stackalloc char[64];
        int length = Format(place, row);
        row[length++] = separator;
        length += Format(intensity, row[length..]);
        row[length++] = '\n';
        writer.Write(row[..length]);
    }

    /// <summary>
    /// The shortest text that reads back as the value. Counts and rounded masses get it from integers, several times faster.
    /// </summary>
    private static int Format(double value, Span<char> text)
    {
        // Up to fifteen digits, no other decimal gives the same double.
        const int Decimals = 6;
        double millionths = Math.Round(value * 1e6);
        int length;
        if (value is not (>= 1 and < 1e9) || millionths / 1e6 != value)
        {
            value.TryFormat(text, out length, provider: CultureInfo.InvariantCulture);
            return length;
        }

        ((long)millionths).TryFormat(text, out length, provider: CultureInfo.InvariantCulture);
        int point = length - Decimals;
        ReadOnlySpan<char> decimals = text[point..length].TrimEnd('0');
        decimals.CopyTo(text[(point + 1)..]);
        text[point] = '.';
        return decimals.IsEmpty ? point : point + 1 + decimals.Length;
    }
}
