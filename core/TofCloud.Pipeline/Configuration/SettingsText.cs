using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace TofCloud.Pipeline.Configuration;

/// <summary>Writes settings with their explanations, from the same declarations that the reader checks.</summary>
internal static class SettingsText
{
    private const int LineWidth = 100;

    /// <summary>A settings file with a comment above each value.</summary>
    public static string AsFile(Settings settings)
    {
        var text = new StringBuilder("{\n");
        AppendSection(text, SettingsSchema.Root, SettingsFile.ToNode(settings), indent: "  ");
        return text.Append("}\n").ToString();
    }

    /// <summary>The default settings as Markdown, a table per section.</summary>
    public static string AsMarkdown()
    {
        var text = new StringBuilder();
        JsonObject defaults = SettingsFile.ToNode(new Settings());
        text.Append("\n| Setting | Default | Meaning |\n|---|---|---|\n");
        AppendRows(text, [.. SettingsSchema.Root.Where(member => !member.IsSection)], defaults, prefix: "");
        foreach (SettingsSchema section in SettingsSchema.Root.Where(member => member.IsSection))
        {
            text.Append("\n### ").Append(section.Name).Append("\n\n| Setting | Default | Meaning |\n|---|---|---|\n");
            AppendRows(text, section.Members, defaults[section.Name]!.AsObject(), prefix: "");
        }

        return text.ToString();
    }

    private static void AppendRows(StringBuilder text, IReadOnlyList<SettingsSchema> members, JsonObject values, string prefix)
    {
        foreach (SettingsSchema member in members)
        {
            if (member.IsSection && values[member.Name] is JsonObject inner)
            {
                AppendRows(text, member.Members, inner, $"{prefix}{member.Name}.");
            }
            else
            {
                text.Append("| `").Append(prefix).Append(member.Name).Append("` | `").Append(ValueOf(member, values))
                    .Append("` | ").Append(Explain(member)).Append(" |\n");
            }
        }
    }

    private static void AppendSection(StringBuilder text, IReadOnlyList<SettingsSchema> members, JsonObject values, string indent)
    {
        foreach (SettingsSchema member in members)
        {
            AppendComment(text, Explain(member), indent);
            text.Append(indent).Append('"').Append(member.Name).Append("\": ");
            if (member.IsSection && values[member.Name] is JsonObject inner)
            {
                AppendSection(text.Append("{\n"), member.Members, inner, indent + "  ");
                text.Append(indent).Append('}');
            }
            else
            {
                text.Append(ValueOf(member, values));
            }

            text.Append(member == members[^1] ? "\n" : ",\n");
        }
    }

    private static void AppendComment(StringBuilder text, string comment, string indent)
    {
        int column = 0;
        foreach (string word in comment.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (column == 0 || column + word.Length >= LineWidth)
            {
                text.Append(column == 0 ? "" : "\n").Append(indent).Append("//");
                column = indent.Length + 2;
            }

            text.Append(' ').Append(word);
            column += word.Length + 1;
        }

        text.Append(column == 0 ? "" : "\n");
    }

    private static string Explain(SettingsSchema member) =>
        member.Description + (member.Choices.Count > 0 ? $" One of: {string.Join(", ", member.Choices)}." : "");

    private static string ValueOf(SettingsSchema member, JsonObject values) => values[member.Name] switch
    {
        null => "null",
        JsonNode choice when member.Type.IsEnum => $"\"{JsonNamingPolicy.SnakeCaseLower.ConvertName(choice.ToString())}\"",
        JsonNode value => value.ToJsonString(),
    };
}
