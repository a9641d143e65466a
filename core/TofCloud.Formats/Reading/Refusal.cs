using System.Globalization;
using System.Runtime.CompilerServices;

namespace TofCloud.Formats.Reading;

/// <summary>How a reader reports bad content: always with what was found and what to do about it.</summary>
internal static class Refusal
{
    public static InvalidDataException Of(string cause, string remedy, Exception? inner = null) => new($"{cause} {remedy}", inner);

    public static InvalidDataException Of(ref InvariantText cause, string remedy, Exception? inner = null) =>
        Of(cause.Finish(), remedy, inner);

    /// <summary>An interpolated string whose numbers do not depend on the machine's language.</summary>
    [InterpolatedStringHandler]
    internal ref struct InvariantText(int literalLength, int formattedCount)
    {
        private DefaultInterpolatedStringHandler text = new(literalLength, formattedCount, CultureInfo.InvariantCulture);

        public void AppendLiteral(string literal) => text.AppendLiteral(literal);

        public void AppendFormatted<T>(T value, string? format = null) => text.AppendFormatted(value, format);

        public string Finish() => text.ToStringAndClear();
    }
}
