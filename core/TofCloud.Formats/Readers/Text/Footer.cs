using TofCloud.Formats.Readers.Tables;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Text;

/// <summary>Words after the rows. They are harmless, unless more rows follow them.</summary>
internal sealed record Footer(long Line, string Text)
{
    public string Note => Invariant($"The text from line {Line} on, {ReadFaults.Quote(Text)}, was passed over.");

    public InvalidDataException FollowedByRows() => HeaderText.IsSpectrumHeader(Text)
        ? Refusal.Of($"Line {Line} starts a second table.", "Save each spectrum in a file of its own, or add a column 'sample'.")
        : TableFaults.BadRow(Line, Text);
}
