using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Pipeline;

/// <summary>A row of the comparison table: one feature in one contrast.</summary>
public sealed class ComparisonRecord : TableRecord
{
    internal ComparisonRecord(RowGroup rows, int index)
        : base(rows, index)
    {
    }

    /// <summary>Its name.</summary>
    public string Feature => Text("feature")!;

    /// <summary>Its m/z.</summary>
    public double? Mz => Number("mz");

    /// <summary>Such as <c>case vs control</c>.</summary>
    public string Contrast => Text("contrast")!;

    /// <summary>The first group over the second, as a logarithm to base 2.</summary>
    public double? Log2Fold => Number("log2_fold");

    /// <summary>The p value of the moderated t test.</summary>
    public double? P => Number("p");

    /// <summary>The false discovery rate within the contrast.</summary>
    public double? Q => Number("q");
}
