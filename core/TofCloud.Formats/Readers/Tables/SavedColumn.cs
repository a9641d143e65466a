using System.Globalization;
using System.Runtime.InteropServices;

namespace TofCloud.Formats.Readers.Tables;

/// <summary>A line of a file, for a message.</summary>
internal sealed record SavedLine(long Number, string Text);

/// <summary>One column of a table, whose cells are numbers, text or empty.</summary>
/// <param name="index">Counted from 0.</param>
/// <param name="above">The cell above its name, where a header has two rows.</param>
internal sealed class SavedColumn(int index, string name, ColumnRole role, string above)
{
    private const int SampledValues = 5000;

    private readonly List<double> values = [];
    private readonly Dictionary<string, int> codes = new(StringComparer.Ordinal);
    private readonly List<string> texts = [];
    private List<int>? textOfRow;
    private double[]? start;
    private int numberCount, textCount;

    public int Index => index;

    public string Name => name;

    public string Above => above;

    public ColumnRole Role => role;

    /// <summary>NaN where the cell holds no number.</summary>
    public ReadOnlySpan<double> Values => CollectionsMarshal.AsSpan(values);

    /// <summary>The first numbers, which are enough to tell what kind of column it is.</summary>
    public double[] Start => start ??= [.. values.Where(double.IsFinite).Take(SampledValues)];

    public bool IsNumeric => numberCount > textCount;

    public bool HasText => textCount > 0;

    public bool IsFull => numberCount + textCount == values.Count;

    public SavedLine? FirstText { get; set; }

    public SavedLine? FirstEmpty { get; set; }

    /// <summary>For a message.</summary>
    public string Shown => Role == ColumnRole.Unnamed ? Invariant($"number {index + 1}") : $"'{name}'";

    public void AddNumber(double value) => Add(value, -1, ref numberCount);

    public void AddEmpty()
    {
        values.Add(double.NaN);
        textOfRow?.Add(-1);
    }

    public bool Knows(string text) => codes.ContainsKey(text);

    public void AddText(string text)
    {
        if (codes.TryAdd(text, texts.Count))
        {
            texts.Add(text);
        }

        textOfRow ??= [.. Enumerable.Repeat(-1, values.Count)];
        Add(double.NaN, codes[text], ref textCount);
    }

    /// <summary>Equal for rows whose cells are equal.</summary>
    public (int, double) KeyAt(int row) => (textOfRow?[row] ?? -1, values[row]);

    public string TextAt(int row) => textOfRow?[row] is >= 0 and int code ? texts[code]
        : double.IsNaN(values[row]) ? ""
        : values[row].ToString(CultureInfo.InvariantCulture);

    private void Add(double value, int code, ref int count)
    {
        values.Add(value);
        textOfRow?.Add(code);
        count++;
    }
}
