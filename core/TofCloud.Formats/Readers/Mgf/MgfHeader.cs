using System.Text;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Mgf;

/// <summary>The parameters of an MGF block, or of the whole file.</summary>
internal sealed record MgfHeader(
    string? Title = null,
    string? PepMass = null,
    string? Charge = null,
    string? RetentionTime = null,
    string? MsLevel = null,
    string? Polarity = null)
{
    public MgfHeader With(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value) =>
        Ascii.EqualsIgnoreCase(key, "TITLE"u8) ? this with { Title = Text(value) }
        : Ascii.EqualsIgnoreCase(key, "PEPMASS"u8) ? this with { PepMass = PepMass ?? Text(value) }
        : Ascii.EqualsIgnoreCase(key, "CHARGE"u8) ? this with { Charge = Text(value) }
        : Ascii.EqualsIgnoreCase(key, "RTINSECONDS"u8) ? this with { RetentionTime = Text(value) }
        : Ascii.EqualsIgnoreCase(key, "MSLEVEL"u8) ? this with { MsLevel = Text(value) }
        : Ascii.EqualsIgnoreCase(key, "IONMODE"u8) ? this with { Polarity = Text(value) }
        : this;

    public SpectrumInfo ToInfo()
    {
        Precursor? precursor = ToPrecursor();
        return new SpectrumInfo
        {
            Format = "MGF",

            // Without a precursor, Mascot takes a block for a peptide mass fingerprint.
            MsLevel = Numbers.Whole(Numbers.Parse(MsLevel)) is > 0 and int level ? level : precursor is null ? 1 : 2,
            Title = Title,
            Precursor = precursor,
            IsNegativeMode = (precursor?.Charge ?? ChargeOf(Charge)) < 0 ? true : Labels.IsNegative(Polarity),

            // Summed scans give a range or a list, which starts with the first scan's time.
            RetentionTimeSeconds = Numbers.Parse(RetentionTime) ?? Numbers.Parse(RetentionTime?.Split('-')[0])
                ?? Numbers.Parse(RetentionTime?.Split('-', ',')[0]),
        };
    }

    private static string? Text(ReadOnlySpan<byte> value) => Labels.NullIfBlank(TextEncodings.Decode(value));

    /// <summary>Null for no charge, and for a choice of several such as "2+ and 3+".</summary>
    private static int? ChargeOf(string? text) =>
        text is not null && !text.Contains(',', StringComparison.Ordinal)
        && Numbers.Whole(Numbers.Parse(text.Trim('+', '-'))) is > 0 and int size
            ? text!.Contains('-', StringComparison.Ordinal) ? -size : size
            : null;

    private Precursor? ToPrecursor()
    {
        if (PepMass is null)
        {
            return null;
        }

        char[] separators = PepMass.Contains('.', StringComparison.Ordinal) ? [' ', '\t', ','] : [' ', '\t'];
        string[] fields = PepMass.Split(separators, StringSplitOptions.RemoveEmptyEntries);
        double mz = Numbers.Parse(fields.FirstOrDefault()) ?? throw Refusal.Of(
            $"PEPMASS is {ReadFaults.Quote(PepMass)}, which is not an m/z.", "Correct that line.");
        string? ownCharge = fields.Length > 2 ? fields[2] : fields is [_, [.., '+' or '-']] ? fields[1] : null;
        return mz > 0 ? new Precursor(mz, ChargeOf(ownCharge) ?? ChargeOf(Charge), Numbers.Parse(fields.ElementAtOrDefault(1))) : null;
    }
}
