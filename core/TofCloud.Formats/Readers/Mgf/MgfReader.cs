using System.Text;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Mgf;

/// <summary>Streams the blocks of Mascot generic format. A bad line costs only its own block.</summary>
internal sealed class MgfReader(LineReader lines, PointList points, ReadSettings settings)
{
    private MgfHeader fileHeader = new();
    private bool hasBegun;
    private int index;
    private long linesBeforeBlock;

    public static IEnumerable<Scan> Read(PeekedStream content, ReadSettings settings)
    {
        using LineReader lines = new(content);
        using PointList points = new();
        MgfReader reader = new(lines, points, settings);
        while (reader.Next() is { } scan)
        {
            yield return scan;
        }
    }

    private static bool IsBegin(ReadOnlySpan<byte> line) => Ascii.EqualsIgnoreCase(line, "BEGIN IONS"u8);

    private static bool IsEnd(ReadOnlySpan<byte> line) => Ascii.EqualsIgnoreCase(line, "END IONS"u8);

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> line) => line[Ascii.Trim(line)];

    /// <summary>Reads m/z and intensity; a charge or an annotation may follow. A lone m/z counts 1.</summary>
    private static bool TryReadPeak(ReadOnlySpan<byte> line, out double mz, out double intensity)
    {
        bool hasDecimalComma = line.Contains(Numbers.Comma) && !line.Contains(Numbers.Point) && line.ContainsAny((byte)' ', (byte)'\t');
        byte mark = hasDecimalComma ? Numbers.Comma : Numbers.Point;
        int at = 0;
        intensity = 1;
        if (!Numbers.TryRead(line, ref at, mark, out mz) || at == line.Length)
        {
            return at == line.Length;
        }

        int end = at;
        while (at < line.Length && line[at] is (byte)' ' or (byte)'\t')
        {
            at++;
        }

        return at > end && Numbers.TryRead(line, ref at, mark, out intensity) && (at == line.Length || line[at] is (byte)' ' or (byte)'\t');
    }

    private bool TryReadLine(out ReadOnlySpan<byte> line)
    {
        bool hasLine = lines.TryRead(out line);
        line = Trim(line);
        return lines.Number - linesBeforeBlock - points.Count <= ReadLimits.IdleLines ? hasLine : throw ReadLimits.TooManyIdleLines();
    }

    private Scan? Next()
    {
        linesBeforeBlock = lines.Number;
        points.Clear();

        // The same ids as ProteoWizard gives, since titles need not be there or be unique.
        string id = Invariant($"index={index++}");
        return hasBegun ? ReadBlock(id, null) : FindBlock(id);
    }

    private Scan? FindBlock(string id)
    {
        while (TryReadLine(out ReadOnlySpan<byte> line))
        {
            if (IsBegin(line))
            {
                return ReadBlock(id, null);
            }

            if (IsEnd(line))
            {
                return new Scan(id, null, Invariant($"END IONS in line {lines.Number} has no BEGIN IONS before it. Correct the file."));
            }

            if (!line.IsEmpty && line.Length < "BEGIN IONS".Length && "BEGIN IONS"u8.StartsWith(line))
            {
                string cause = Invariant($"Line {lines.Number} is a broken BEGIN IONS, so the file may be cut off.");
                return ReadBlock(id, $"{cause} {ReadFaults.CopyAgain}");
            }

            if (index == 1 && line.IndexOf((byte)'=') is > 0 and int equals)
            {
                fileHeader = fileHeader.With(Trim(line[..equals]), line[(equals + 1)..]) with { Title = null, PepMass = null };
            }
        }

        return null;
    }

    private Scan ReadBlock(string id, string? problem)
    {
        MgfHeader header = fileHeader;
        int peaksWithoutIntensity = 0;
        hasBegun = false;
        while (TryReadLine(out ReadOnlySpan<byte> line))
        {
            if (line is [] or [(byte)'#' or (byte)';' or (byte)'!' or (byte)'/', ..])
            {
                continue;
            }

            if (TryReadPeak(line, out double mz, out double intensity))
            {
                points.Add(mz, intensity);
                peaksWithoutIntensity += intensity == 1 && !line.ContainsAny((byte)' ', (byte)'\t') ? 1 : 0;
            }
            else if (IsEnd(line))
            {
                if (peaksWithoutIntensity > 0)
                {
                    points.Notes.Add(Invariant($"{peaksWithoutIntensity} peaks have no intensity and count as 1."));
                }

                Spectrum Build() => points.ToSpectrum(header.ToInfo(), null, settings);
                return problem is null ? Scan.Of(id, Build) : new Scan(id, null, problem);
            }
            else if (IsBegin(line))
            {
                hasBegun = true;
                string cause = Invariant($"The spectrum has no END IONS before the next one begins in line {lines.Number}.");
                return new Scan(id, null, $"{cause} Correct the file.");
            }
            else if (line.IndexOf((byte)'=') is > 0 and int equals && !char.IsAsciiDigit((char)line[0]))
            {
                header = header.With(Trim(line[..equals]), line[(equals + 1)..]);
            }
            else
            {
                string shown = ReadFaults.Quote(TextEncodings.Decode(line));
                problem ??= Invariant($"Line {lines.Number}, {shown}, is neither a parameter nor m/z and intensity. Correct or remove it.");
            }
        }

        return new Scan(id, null, $"The file is cut off: its last spectrum has no END IONS. {ReadFaults.CopyAgain}");
    }
}
