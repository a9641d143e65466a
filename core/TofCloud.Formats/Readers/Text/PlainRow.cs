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
    private readonly byte firstMark = (byte)layout.DecimalMarks[0];
    private readonly byte secondMark = (byte)layout.DecimalMarks[1];

    // Compiled at once in full: a run is over before the runtime would get round to it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(ReadOnlySpan<byte> line, out double first, out double second)
    {
        second = double.NaN;
        int at = SkipSpaces(line, 0);
        if (!TryReadNumber(line, ref at, firstMark, out first) || !TryPassSeparator(line, ref at)
            || !TryReadNumber(line, ref at, secondMark, out second))
        {
            return false;
        }

        bool isAtEnd = SkipSpaces(line, at) == line.Length || (TryPassSeparator(line, ref at) && at == line.Length);
        return isAtEnd && double.IsFinite(first) && double.IsFinite(second);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryPassSeparator(ReadOnlySpan<byte> line, ref int at)
    {
        int next = SkipSpaces(line, at);
        if (separator == Space ? next == at : next == line.Length || line[next++] != separator)
        {
            return false;
        }

        at = SkipSpaces(line, next);
        return true;
    }
}
