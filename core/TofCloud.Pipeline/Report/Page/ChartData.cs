using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;

namespace TofCloud.Pipeline.Report.Page;

/// <summary>Writes the data that a chart's script reads. Long arrays go as bytes, which are smaller than digits and can hold NaN.</summary>
internal static class ChartData
{
    // This encoder escapes '<', so no text can end the element that the data stands in.
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.Create(UnicodeRanges.BasicLatin) };

    public static Html Block(Action<Utf8JsonWriter> writeProperties, string? id = null)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, Options))
        {
            json.WriteStartObject();
            writeProperties(json);
            json.WriteEndObject();
        }

        Html? name = id is null ? null : Html.Of($" id=\"{id}\"");
        return $"<script type=\"application/json\"{name}>{Html.Trusted(Encoding.UTF8.GetString(buffer.WrittenSpan))}</script>";
    }

    /// <param name="chart">The name under which a script registered the function that draws it.</param>
    public static Html Figure(string chart, string caption, Action<Utf8JsonWriter> writeProperties) =>
        $"""
        <figure data-chart="{chart}">
        <div class="controls"></div>
        <div class="plot"></div>
        <figcaption>{caption}</figcaption>
        {Block(writeProperties)}
        </figure>
        """;

    public static void WriteLevels(this Utf8JsonWriter json, string name, ushort[] values) =>
        json.WriteBytes(name, "$u16", values);

    public static void WriteSingles(this Utf8JsonWriter json, string name, IEnumerable<double> values) =>
        json.WriteBytes<float>(name, "$f32", [.. values.Select(value => double.IsFinite(value) ? (float)value : float.NaN)]);

    public static void WriteDoubles(this Utf8JsonWriter json, string name, IEnumerable<double> values) =>
        json.WriteBytes<double>(name, "$f64", [.. values.Select(value => double.IsFinite(value) ? value : double.NaN)]);

    public static void WriteNames(this Utf8JsonWriter json, string name, IEnumerable<string?> texts, int longest = Words.LongestPath) =>
        json.WriteArray(name, texts, text => json.WriteStringValue(text is null ? null : Words.Clip(text, longest)));

    public static void WriteIntegers(this Utf8JsonWriter json, string name, IEnumerable<int> values) =>
        json.WriteArray(name, values, json.WriteNumberValue);

    public static void WriteRange(this Utf8JsonWriter json, string name, (double From, double To) range) =>
        json.WriteArray(name, [range.From, range.To], json.WriteNumberValue);

    public static void WriteObject(this Utf8JsonWriter json, string name, Action writeProperties)
    {
        json.WriteStartObject(name);
        writeProperties();
        json.WriteEndObject();
    }

    public static void WriteObjects<T>(
        this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeProperties) => json.WriteArray(name, items, item =>
    {
        json.WriteStartObject();
        writeProperties(item);
        json.WriteEndObject();
    });

    private static void WriteArray<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeValue)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            writeValue(item);
        }

        json.WriteEndArray();
    }

    private static void WriteBytes<T>(this Utf8JsonWriter json, string name, string type, T[] values)
        where T : struct
    {
        json.WriteStartObject(name);
        json.WriteBase64String(type, MemoryMarshal.AsBytes(values.AsSpan()));
        json.WriteEndObject();
    }
}
