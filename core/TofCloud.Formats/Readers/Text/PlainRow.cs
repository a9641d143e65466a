using System.Runtime.CompilerServices;
using TofCloud.Formats.Parsing;

namespace TofCloud.Formats.Readers.Text;

/// <summary>
/// Parses, without allocating, a row that is written as programs write them. Any other row is left to <see cref="Fields"/>.
/// </summary>
internal readonly struct PlainRow(TextLayout layout)
{
    private const byte Space = (byte)' ';
    private const byte Quote = (byte)'"';

    private readonly byte separator = (byte)layout.Separator;
    private readonly int axis = layout.Axis.Index;
    private readonly int intensity = layout.Intensity.Index;
    private readonly byte axisMark = (byte)layout.Axis.DecimalMark;
    private readonly byte intensityMark = (byte)layout.Intensity.DecimalMark;
    private readonly int width = layout.Width;

    // Compiled at once in full: a run is over before the runtime would get round to it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(ReadOnlySpan<byte> line, out double place, out double value)
    {
        (place, value) = (double.NaN, double.NaN);
        int at = SkipSpaces(line, 0);
        for (int field = 0; field < width; field++)
        {
            if (field == axis || field == intensity)
            {
                if (!TryReadNumber(line, ref at, field == axis ? axisMark : intensityMark, out double number))
                {
                    return false;
                }

                (place, value) = field == axis ? (number, value) : (place, number);
            }
            else
            {
                at = SkipField(line, at);
            }

            int next = SkipSpaces(line, at);
            if (next == line.Length)
            {
                return double.IsFinite(place) && double.IsFinite(value);
            }

            if (separator == Space ? next == at : line[next++] != separator)
            {
                return false;
            }

            at = SkipSpaces(line, next);
        }

        return at == line.Length && double.IsFinite(place) && double.IsFinite(value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipSpaces(ReadOnlySpan<byte> line, int at)
    {
        while ((uint)at < (uint)line.Length && line[at] == Space)
        {
            at++;
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryReadNumber(ReadOnlySpan<byte> line, ref int at, byte mark, out double number)
    {
        bool isQuoted = (uint)at < (uint)line.Length && line[at] == Quote;
        at += isQuoted ? 1 : 0;

        // Between commas, a decimal comma must stand in quotes.
        return Numbers.TryRead(line, ref at, mark == separator && !isQuoted ? Numbers.NoMark : mark, out number)
            && (!isQuoted || ((uint)at < (uint)line.Length && line[at++] == Quote));
    }

    /// <summary>Stops early at a comment sign or, between blanks, a tab, which makes the row one that is not plain.</summary>
    private int SkipField(ReadOnlySpan<byte> line, int at)
    {
        if (at == 0 && line is [(byte)'#' or (byte)'%' or (byte)'!' or (byte)'/', ..])
        {
            return at;
        }

        for (bool isQuoted = false; at < line.Length && (isQuoted || (line[at] != separator && line[at] != '\t')); at++)
        {
            isQuoted ^= line[at] == Quote;
        }

        return at;
    }
}
