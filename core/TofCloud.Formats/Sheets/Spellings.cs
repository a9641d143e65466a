using TofCloud.Core.Spectra;

namespace TofCloud.Formats.Sheets;

/// <summary>Notices names that differ only in letter case, in blanks, or in how an accent is stored.</summary>
internal sealed class Spellings
{
    private readonly Dictionary<string, string> firstByText = new(StringComparer.Ordinal);
    private readonly Dictionary<string, string> firstByLetters = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Each further spelling, once, with the one that was met first.</summary>
    public List<(string First, string Other)> Variants { get; } = [];

    /// <summary>macOS stores an accent as a letter of its own, while a sheet has the composed form.</summary>
    public static string Composed(string text)
    {
        try
        {
            return TypedText.WithPlainSpaces(text).Normalize();
        }
        catch (ArgumentException)
        {
            // Not valid Unicode, so it has no other spelling.
            return text;
        }
    }

    /// <summary>The first spelling of this name that was met.</summary>
    public string First(string name)
    {
        if (firstByText.TryGetValue(name, out string? known))
        {
            return known;
        }

        string letters = string.Join(' ', Composed(name).Split(' ', StringSplitOptions.RemoveEmptyEntries));
        if (!firstByLetters.TryAdd(letters, name))
        {
            Variants.Add((firstByLetters[letters], name));
        }

        return firstByText[name] = firstByLetters[letters];
    }
}
