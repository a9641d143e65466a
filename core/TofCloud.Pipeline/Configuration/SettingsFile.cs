using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using TofCloud.Core.Spectra;

namespace TofCloud.Pipeline.Configuration;

/// <summary>Reads a settings file: JSON, with comments, that names only what differs from the defaults.</summary>
internal static class SettingsFile
{
    private static readonly JsonDocumentOptions Lenient = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
    };

    /// <param name="basis">What the file changes; the defaults when null.</param>
    /// <param name="paper">Takes the place of the paper that the file names, if any.</param>
    /// <exception cref="InvalidDataException">With a message that names the file, the setting and the remedy.</exception>
    public static Settings Read(string fileName, byte[] content, Settings? basis = null, Paper? paper = null)
    {
        try
        {
            using var text = new StreamReader(new MemoryStream(content), detectEncodingFromByteOrderMarks: true);
            JsonObject given = Parse(text.ReadToEnd());

            // A run.json holds settings too, so that a run can be repeated from it.
            JsonObject changes = given.ContainsKey("format_version") && given["settings"] is JsonObject ofRun ? ofRun : given;
            return OverPaper(changes, basis ?? new Settings(), paper);
        }
        catch (FormatException error)
        {
            throw new InvalidDataException($"{fileName}: {error.Message} 'tofcloud settings' prints every setting.", error);
        }
        catch (JsonException error)
        {
            string cause = error.Message.Split(" LineNumber:")[0];
            throw new InvalidDataException($"{fileName}: line {error.LineNumber + 1} is not valid JSON. {cause}", error);
        }
    }

    public static JsonObject Parse(string text) =>
        JsonNode.Parse(TypedText.WithPlainSpaces(text), documentOptions: Lenient) as JsonObject
        ?? throw new FormatException("settings must stand between { and }.");

    public static byte[] Write(Settings settings) => JsonSerializer.SerializeToUtf8Bytes(settings, SettingsJson.Default.Settings);

    public static JsonObject ToNode(Settings settings) =>
        JsonSerializer.SerializeToNode(settings, SettingsJson.Default.Settings)!.AsObject();

    public static Settings WithPaper(Settings settings, Paper? paper)
    {
        settings = settings.Paper is { } earlier ? Changed(settings, Undoing(ChainOf(earlier), ToNode(new Settings()))) : settings;
        return (paper is { } wanted ? Changed(settings, ChainOf(wanted)) : settings) with { Paper = paper };
    }

    /// <summary>The settings, by their paths, that override a part of their paper's chain.</summary>
    public static IEnumerable<string> DeparturesFromPaper(Settings settings) =>
        settings.Paper is null ? [] : Differences(ToNode(settings), ToNode(WithPaper(settings, settings.Paper)), prefix: "");

    private static Settings OverPaper(JsonObject changes, Settings basis, Paper? paper)
    {
        Settings settings = Changed(basis, changes);
        paper ??= settings.Paper;
        if (paper == basis.Paper && paper == settings.Paper)
        {
            return settings;
        }

        settings = Changed(WithPaper(basis, paper), changes) with { Paper = paper };

        // Whoever names a paper in a printed file of all the defaults does not mean them to override its whole chain.
        bool isAllUndone = JsonNode.DeepEquals(ToNode(settings with { Paper = null }), ToNode(WithPaper(settings, null)));
        return isAllUndone ? WithPaper(settings, paper) : settings;
    }

    private static Settings Changed(Settings basis, JsonObject changes)
    {
        JsonObject merged = ToNode(basis);
        Merge(changes, merged, SettingsSchema.Root, prefix: "");
        return merged.Deserialize(SettingsJson.Default.Settings)!;
    }

    private static JsonObject ChainOf(Paper paper) => JsonNode.Parse(paper.Chain)!.AsObject();

    private static JsonObject Undoing(JsonObject changes, JsonNode defaults) => new(changes.Select(change => KeyValuePair.Create(
        change.Key, change.Value is JsonObject inner ? Undoing(inner, defaults[change.Key]!) : defaults[change.Key]?.DeepClone())));

    private static IEnumerable<string> Differences(JsonObject one, JsonNode other, string prefix) => one.SelectMany(setting =>
        setting.Value is JsonObject inner ? Differences(inner, other[setting.Key]!, $"{prefix}{setting.Key}.")
        : JsonNode.DeepEquals(setting.Value, other[setting.Key]) ? []
        : [prefix + setting.Key]);

    private static void Merge(JsonObject changes, JsonObject target, IReadOnlyList<SettingsSchema> members, string prefix)
    {
        foreach ((string name, JsonNode? value) in changes)
        {
            SettingsSchema member = members.FirstOrDefault(known => Spelling.AreSame(known.Name, name)) ?? throw Unknown(prefix, name);
            string path = prefix + member.Name;
            if (member.IsSection && value is JsonObject inner)
            {
                Merge(inner, (target[member.Name] ??= new JsonObject()).AsObject(), member.Members, path + ".");
            }
            else
            {
                target[member.Name] = Checked(member, value, path);
            }
        }
    }

    private static JsonNode? Checked(SettingsSchema member, JsonNode? value, string path)
    {
        if (value is null)
        {
            return member.AllowsNull ? null : throw new FormatException($"{path} cannot be null. Leave it out to get the default.");
        }

        if (member.Type.IsEnum)
        {
            return Enum.GetNames(member.Type).FirstOrDefault(choice => Spelling.AreSame(choice, value.ToString()))
                ?? throw new FormatException($"{path} is {value.ToJsonString()}, but must be one of {string.Join(", ", member.Choices)}.");
        }

        object? parsed;
        try
        {
            parsed = value.Deserialize(member.Type, SettingsJson.Default);
        }
        catch (JsonException)
        {
            throw new FormatException($"{path} is {value.ToJsonString()}, but must be {KindOf(member)}.");
        }
        catch (FormatException error)
        {
            throw new FormatException($"{path}: {error.Message}");
        }

        return member.Range is { } range && !range.IsValid(parsed)
            ? throw new FormatException(string.Create(CultureInfo.InvariantCulture,
                $"{path} is {value.ToJsonString()}, but must lie between {range.Minimum} and {range.Maximum}."))
            : value.DeepClone();
    }

    private static string KindOf(SettingsSchema member) => Type.GetTypeCode(member.Type) switch
    {
        TypeCode.Boolean => "true or false",
        TypeCode.Int32 or TypeCode.Int64 => "a whole number, without quotes",
        TypeCode.Double or TypeCode.Single => "a number, without quotes",
        TypeCode.String => "text in quotes",
        _ => member.IsSection ? "a section between { and }" : "written as its explanation shows",
    };

    private static FormatException Unknown(string prefix, string name)
    {
        // The whole tree is searched, because a setting in the wrong section is as common as a misspelt one.
        string? meant = Spelling.Closest(
            name.Split('.')[^1],
            PathsOf(SettingsSchema.Root, "").OrderBy(path => !path.StartsWith(prefix, StringComparison.Ordinal)),
            path => path.Split('.')[^1]);
        static string AsJson(string path) => path.Split('.').Reverse().Aggregate("...", (inner, key) => $"{{ \"{key}\": {inner} }}");
        string advice = meant is null ? "" : $" Did you mean {meant}, written {AsJson(meant)}?";
        return new FormatException($"there is no setting '{prefix}{name}'.{advice}");
    }

    private static IEnumerable<string> PathsOf(IReadOnlyList<SettingsSchema> members, string prefix) => members.SelectMany(
        member => (member.IsSection ? PathsOf(member.Members, $"{prefix}{member.Name}.") : []).Prepend(prefix + member.Name));
}
