using System.Text.RegularExpressions;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Readers.Tables;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Text;

/// <summary>A table whose points run across: one row has the m/z values, and each row below it is a spectrum.</summary>
/// <param name="AxisLine">The number of the line with the m/z values.</param>
/// <param name="Lead">How many cells of a line come before its numbers.</param>
internal sealed partial record AcrossTable(int AxisLine, char Separator, int Lead)
{
    private const int MostLead = 8;
    private const int MostTitleLines = 4;

    /// <returns>Null when the text is no such table.</returns>
    public static AcrossTable? In(TextSample sample)
    {
        (int Index, string Item)[] lines = [.. sample.Lines.Index().Where(line => !Fields.IsBlank(line.Item)).Take(MostTitleLines + 1)];
        bool hasRowNames = false;
        foreach ((int place, (int index, string line)) in lines.Take(MostTitleLines).Index())
        {
            foreach (char separator in Fields.Separators.Where(mark => line.AsSpan().Count(mark) >= OneLineSpectrum.FewestNumbers - 1))
            {
                List<string> cells = Fields.Split(line, separator);
                List<string>? next = place + 1 < lines.Length ? Fields.Split(lines[place + 1].Item, separator) : null;
                if (cells.Count >= OneLineSpectrum.FewestNumbers && cells.Skip(1).Select(IsMadeUp).All(isMadeUp => isMadeUp))
                {
                    hasRowNames = cells[0].Length == 0;
                    if (next is null && !sample.IsWhole)
                    {
                        return new AcrossTable(index + 2, separator, hasRowNames ? 1 : 0);
                    }
                }
                else if (LeadOf(cells, hasRowNames) is { } lead && (next is null ? !sample.IsWhole : IsSpectrumBelow(cells, next, lead)))
                {
                    return new AcrossTable(index + 1, separator, lead);
                }
            }
        }

        return null;
    }

    public IEnumerable<Scan> Read(LineReader lines, SpectrumInfo info, ReadSettings settings)
    {
        List<string> header = [];
        while (lines.Number < AxisLine && NextRow(lines) is { } row)
        {
            header = row;
        }

        double[] mz = [.. header.Skip(Lead).Select(cell => MzIn(cell) ?? double.NaN)];
        if (mz.Length == 0 || !Rising.Throughout(mz) || double.IsNaN(mz[0]))
        {
            throw Refusal.Of($"The points run across, but line {AxisLine} is no rising row of m/z values.", "Put m/z in the first row.");
        }

        int named = header.Take(Lead).ToList().FindIndex(cell => ColumnRoles.Of(cell) == ColumnRole.SpectrumName);
        for (int count = 1; NextRow(lines) is { } row; count++)
        {
            // R's write.table gives the column of row names no name.
            int lead = Lead == 0 && (row.Count == mz.Length + 1 || (Numbers.Parse(row[0]) is null && !Fields.IsEmptyValue(row[0])))
                ? 1
                : Lead;
            string? name = named >= 0 ? Labels.NullIfBlank(row.ElementAtOrDefault(named))
                : row.Take(lead).FirstOrDefault(cell => ColumnRoles.Of(cell) is not (ColumnRole.Unnamed or ColumnRole.Intensity));
            SpectrumInfo own = info with { Sample = name };
            yield return Scan.Of(
                name ?? Invariant($"row {count}"), () => Build(mz, row[Math.Min(lead, row.Count)..], lines, own, settings));
        }
    }

    private static Spectrum Build(double[] mz, List<string> cells, LineReader lines, SpectrumInfo info, ReadSettings settings)
    {
        using PointList points = new();
        foreach ((int i, string cell) in cells.Index().Where(cell => !Fields.IsEmptyValue(cell.Item)))
        {
            points.Add(mz.ElementAtOrDefault(i), (i < mz.Length ? Numbers.Parse(cell) : null) ?? throw Refusal.Of(
                $"Line {lines.Number} has {ReadFaults.Quote(cell)}, which is no intensity below an m/z.", "Correct or remove that cell."));
        }

        bool isCutOff = lines.EndsInMidLine && DeclaredLength.IsShort(cells.Count, mz.Length);
        return points.ToSpectrum(isCutOff ? DeclaredLength.BrokenOff(info) : info, null, settings);
    }

    private static int? LeadOf(List<string> cells, bool hasRowNames)
    {
        int lead = Math.Max(cells.FindLastIndex(cell => MzIn(cell) is null) + 1, hasRowNames ? 1 : 0);
        double[] mz = [.. cells.Skip(lead).Select(cell => MzIn(cell)!.Value)];
        return lead <= MostLead && mz.Length >= OneLineSpectrum.FewestNumbers && Rising.Throughout(mz) ? lead : null;
    }

    /// <summary>Samples may be numbered too, as in "mz,1001,1002", and a dilution series rises along each row.</summary>
    private static bool IsSpectrumBelow(List<string> cells, List<string> next, int lead)
    {
        double[] below = [.. next.Skip(lead).Select(Numbers.Parse).OfType<double>()];
        bool hasMzBelow = lead > 0 && next.Count >= lead && Numbers.Parse(next[lead - 1]) is { } first
            && (!double.IsInteger(first) || ColumnNames.KindOf(cells[lead - 1]) == ColumnKind.Mz);
        return below.Length > 1 && !hasMzBelow && !Rising.Throughout(below);
    }

    private static bool IsMadeUp(string name, int place) =>
        ColumnRoles.Of(name) == ColumnRole.Unnamed && Numbers.Parse(name) is null ? name.Length > 0 : Numbers.Parse(name) - place is 0 or 1;

    // R puts an X before a name that is a number.
    private static double? MzIn(string cell) => Numbers.Parse(cell)
        ?? (PrefixedMz().Match(cell) is { Success: true } match ? Numbers.Parse(match.Groups[1].Value.Replace('_', '.')) : null);

    [GeneratedRegex(@"^(?:x|m/?z|mass)[ _.=]?(\d+(?:[._,]\d+)?)$", RegexOptions.IgnoreCase, "")]
    private static partial Regex PrefixedMz();

    private List<string>? NextRow(LineReader lines)
    {
        for (long start = lines.Number; lines.TryRead(out ReadOnlySpan<byte> line);)
        {
            if (lines.Number - start > ReadLimits.IdleLines)
            {
                throw ReadLimits.TooManyIdleLines();
            }

            if (!line.IsEmpty && Fields.Split(TextEncodings.Decode(line), Separator) is { Count: > 0 } cells)
            {
                return cells;
            }
        }

        return null;
    }
}
