using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace TofCloud.Pipeline.Report.Page;

/// <summary>
/// Markup, written as an interpolated string. Whatever stands in a hole is escaped unless it is markup already,
/// so users' text cannot be left unescaped by mistake.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder text = new(literalLength + (16 * formattedCount));

    public static Html Empty => new(0, 0);

    public static Html Of(Html markup) => markup;

    /// <summary>Markup that no user had a hand in.</summary>
    public static Html Trusted(string markup)
    {
        var html = new Html(markup.Length, 0);
        html.AppendLiteral(markup);
        return html;
    }

    public static Html Notice(string text) => $"<p class=\"notice\">{text}</p>\n";

    public static Html Aside(string text) => $"<p class=\"aside\">{text}</p>\n";

    public static Html Table(string style, string[] headings, IEnumerable<string[]> rows) =>
        $"""
        <div class="scroll" tabindex="0" role="group" aria-label="Table"><table class="{style}">
        {(headings.Length > 0 ? Of($"<thead><tr>{headings.Select(heading => Of($"<th>{heading}</th>"))}</tr></thead>") : null)}
        <tbody>
        {rows.Select(row => Of($"<tr>{row.Select(cell => Of($"<td>{cell}</td>"))}</tr>\n"))}</tbody>
        </table></div>
        """;

    /// <summary>A long table is folded away, so that the page stays short enough to skim.</summary>
    public static Html FoldedTable(string summary, string style, string[] headings, IReadOnlyList<string[]> rows)
    {
        const int MostOpenRows = 12;
        Html table = Table(style, headings, rows);
        return rows.Count <= MostOpenRows ? table : $"<details><summary>{summary}</summary>{table}</details>";
    }

    public void AppendLiteral(string markup) => text.Append(markup);

    public void AppendFormatted(string? value) => text.Append(WebUtility.HtmlEncode(value));

    public void AppendFormatted(Html? markup) => text.Append(markup?.text);

    public void AppendFormatted(IEnumerable<Html> parts)
    {
        foreach (Html part in parts)
        {
            AppendFormatted(part);
        }
    }

    public override string ToString() => text.ToString();
}
