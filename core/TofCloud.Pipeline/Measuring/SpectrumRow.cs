using TofCloud.Core.Alignment;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Pipeline.Measuring;

/// <summary>What became of one input spectrum. NaN stands for unknown.</summary>
/// <param name="Header">Null when it could not be read.</param>
/// <param name="Alignment">Null for a failed, empty or MS/MS spectrum.</param>
/// <param name="ShiftPpm">How far its middle peak moved from the file's own calibration.</param>
internal sealed record SpectrumRow(
    CatalogEntry Entry,
    SpectrumHeader? Header,
    SpectrumAlignment? Alignment,
    int Peaks,
    double TotalIntensity,
    IonRow? Ions,
    double ShiftPpm)
    : IStorable<SpectrumRow>
{
    private const string BeforeOriginal = "It has the same points as ", AfterOriginal = "; remove one unless that is intended.";

    private static readonly string[] FlagNames =
        ["empty", "saturated", "ringing", "split", "unaligned", "outlier", "duplicate", "truncated", "discordant"];

    /// <summary>How it disagrees with its replicates, once they have been compared.</summary>
    public string? Discordance { get; init; }

    public string? Failure => Entry.Item.Failure ?? (Header?.Failure is { } failure ? $"{Entry.Path} {failure}" : null);

    public SpectrumFaults Faults =>
        (Header?.Faults ?? default) | (Header?.Info.Faults ?? default) | (Entry.CutOff is null ? default : SpectrumFaults.Truncated)
        | (Alignment?.Faults ?? default) | (Entry.DuplicateOf is null ? default : SpectrumFaults.Duplicate)
        | (Discordance is null ? default : SpectrumFaults.Discordant);

    public string Status => Failure is not null ? "failed" : Faults == SpectrumFaults.None ? "ok" : "flagged";

    public IEnumerable<string> Flags => FlagNames.Where((_, bit) => ((int)Faults & (1 << bit)) != 0);

    /// <summary>A standard that resembles no other spectrum is as it should be, and is corrected all the same.</summary>
    public string? AlignmentNote => Faults.HasFlag(SpectrumFaults.Unaligned) && Ions?.Calibration is not null
        ? "Not aligned, as it shares too few peaks with other spectra. Its masses were corrected by the calibrants."
        : Alignment?.Note;

    /// <summary>The cause of a failure, or whatever was mended, assumed or flagged.</summary>
    public string? Message
    {
        get
        {
            string?[] sentences =
            [
                Failure,
                Entry.CutOff,
                .. Header?.Info.Notes ?? [],
                .. Header?.Notes ?? [],
                AlignmentNote,
                Ions?.Note,
                Discordance,
                Entry.DuplicateOf is null ? null : BeforeOriginal + Entry.DuplicateOf + AfterOriginal,
            ];
            return string.Join(' ', sentences.OfType<string>()) is { Length: > 0 } message ? message : null;
        }
    }

    /// <summary>A <see cref="Message"/> as a laboratory may read it: without the path of another laboratory's spectrum.</summary>
    public static string MessageFor(string lab, string message) =>
        message.IndexOf(BeforeOriginal, StringComparison.Ordinal) is >= 0 and int start
        && !message.AsSpan(start + BeforeOriginal.Length).StartsWith(lab + "/", StringComparison.Ordinal)
            ? $"{message[..start]}{BeforeOriginal}a spectrum of another laboratory{AfterOriginal}"
            : message;

    public static SpectrumRow ReadFrom(BinaryReader reader) => new(
        CatalogEntry.ReadFrom(reader),
        reader.ReadOptional<SpectrumHeader>(),
        reader.ReadOptional<SpectrumAlignment>(),
        reader.ReadInt32(),
        reader.ReadDouble(),
        reader.ReadOptional<IonRow>(),
        reader.ReadDouble())
    {
        Discordance = reader.ReadOptionalString(),
    };

    public void WriteTo(BinaryWriter writer)
    {
        Entry.WriteTo(writer);
        writer.WriteOptional(Header);
        writer.WriteOptional(Alignment);
        writer.Write(Peaks);
        writer.Write(TotalIntensity);
        writer.WriteOptional(Ions);
        writer.Write(ShiftPpm);
        writer.WriteOptional(Discordance);
    }
}
