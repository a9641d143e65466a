using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Pipeline;

/// <summary>A row of a matrix: one survey spectrum, or one sample.</summary>
public sealed class MatrixRecord : TableRecord
{
    internal MatrixRecord(RowGroup rows, int index)
        : base(rows, index)
    {
    }

    /// <summary>Its spectrum; null in a table with a row per sample.</summary>
    public string? Path => OptionalText("path");

    /// <summary>Its laboratory.</summary>
    public string Lab => Text("lab")!;

    /// <summary>Its sample.</summary>
    public string Sample => Text("sample")!;

    /// <summary>One per feature, in the order of the columns; null where the spectrum does not cover it.</summary>
    public IReadOnlyList<float?> Intensities => field ??= Array.ConvertAll(Rows.Singles, feature => feature[Index]);
}
