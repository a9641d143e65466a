using TofCloud.Core.Spectra;

namespace TofCloud.Formats.Parsing;

/// <param name="Line">Its number in the file, for messages.</param>
/// <param name="Cells">Trimmed, without empty ones at the end; at least one.</param>
/// <param name="IsComment">It opens with an unquoted <c>#</c>. A header may do so too.</param>
internal sealed record TableRow(int Line, IReadOnlyList<string> Cells, bool IsComment)
{
    /// <summary>Null for an empty or absent cell.</summary>
    public string? this[int column] => column >= 0 && column < Cells.Count && Cells[column].Length > 0 ? Cells[column] : null;

    /// <returns>Null when all cells are empty.</returns>
    public static TableRow? Of(int line, IEnumerable<string> cells, bool isComment)
    {
        List<string> trimmed = [.. cells.Select(cell => TypedText.WithPlainSpaces(cell).Trim())];
        int count = trimmed.FindLastIndex(cell => cell.Length > 0) + 1;
        return count == 0 ? null : new TableRow(line, trimmed[..count], isComment);
    }
}
