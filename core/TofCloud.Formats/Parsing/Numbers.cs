using System.Globalization;
using System.Runtime.CompilerServices;

namespace TofCloud.Formats.Parsing;

/// <summary>Parses numbers as programs write them: no grouping, and a point or a comma as the decimal mark.</summary>
internal static class Numbers
{
    public const byte Point = (byte)'.';
    public const byte Comma = (byte)',';

    /// <summary>A byte that UTF-8 never holds, for whole numbers.</summary>
    public const byte NoMark = 0xFF;

    private const long LargestExactInteger = 1L << 53;
    private const ulong LargestMantissa = 1UL << 62;
    private const int DigitsInUInt64 = 19;

    private static readonly NumberFormatInfo CommaFormat =
        NumberFormatInfo.ReadOnly(new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." });

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19];

    /// <summary>Parses the number that starts at <paramref name="at"/>, and moves past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryRead(ReadOnlySpan<byte> text, ref int at, byte decimalMark, out double value)
    {
        int i = at;
        bool isNegative = (uint)i < (uint)text.Length && text[i] == '-';
        i += isNegative ? 1 : 0;
        ulong mantissa = 0;
        int digits = ReadDigits(text, ref i, ref mantissa);
        int decimals = 0;
        if ((uint)i < (uint)text.Length && text[i] == decimalMark)
        {
            i++;
            decimals = ReadDigits(text, ref i, ref mantissa);
            digits += decimals;
        }

        if (digits is 0 or > DigitsInUInt64 || mantissa > LargestMantissa || ((uint)i < (uint)text.Length && (text[i] | 0x20) == 'e')
            || !TryDivide((long)mantissa, PowersOfTen[decimals], out value))
        {
            return TryReadGeneral(text, ref at, decimalMark, out value);
        }

        value = isNegative ? -value : value;
        at = i;
        return true;
    }

    /// <summary>Parses a whole field with either decimal mark; null when it is no finite number.</summary>
    public static double? Parse(ReadOnlySpan<byte> field)
    {
        field = field.Trim(" \t"u8);
        int at = 0;
        byte mark = field.Contains(Comma) ? Comma : Point;
        return TryRead(field, ref at, mark, out double value) && at == field.Length && double.IsFinite(value) ? value : null;
    }

    /// <inheritdoc cref="Parse(ReadOnlySpan{byte})"/>
    public static double? Parse(string? field) =>
        double.TryParse(field?.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    /// <summary>A number that is whole and fits an <see cref="int"/>, however it is written; otherwise null.</summary>
    public static int? Whole(double? value) =>
        value is >= int.MinValue and <= int.MaxValue && double.IsInteger(value.Value) ? (int)value : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadDigits(ReadOnlySpan<byte> text, ref int at, ref ulong mantissa)
    {
        int start = at;
        while ((uint)at < (uint)text.Length && (uint)(text[at] - '0') is <= 9 and uint digit)
        {
            mantissa = (mantissa * 10) + digit;
            at++;
        }

        return at - start;
    }

    /// <summary>The correctly rounded quotient. False when it lies too near the middle between two doubles to tell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryDivide(long mantissa, double power, out double quotient)
    {
        // With both operands exact, that is all (Clinger 1990).
        double rounded = mantissa;
        quotient = rounded / power;
        if (mantissa <= LargestExactInteger)
        {
            return true;
        }

        // Exports with every digit have 17. The remainder of the division and what rounding took from the mantissa are both exact.
        double rest = (Math.FusedMultiplyAdd(-quotient, power, rounded) + (mantissa - (long)rounded)) / power;
        double other = quotient + (rest * (1 - 1e-9));
        quotient += rest * (1 + 1e-9);
        return quotient == other;
    }

    private static bool TryReadGeneral(ReadOnlySpan<byte> text, ref int at, byte decimalMark, out double value)
    {
        int end = at;
        while (end < text.Length && ("0123456789+-eE"u8.Contains(text[end]) || text[end] == decimalMark))
        {
            end++;
        }

        NumberFormatInfo format = decimalMark == Comma ? CommaFormat : NumberFormatInfo.InvariantInfo;
        if (!double.TryParse(text[at..end], NumberStyles.Float, format, out value))
        {
            return false;
        }

        at = end;
        return true;
    }
}
