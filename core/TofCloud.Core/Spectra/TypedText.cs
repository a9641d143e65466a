using System.Text;

namespace TofCloud.Core.Spectra;

/// <summary>Undoes what word processors and web pages put into text unseen.</summary>
internal static class TypedText
{
    /// <summary>Every kind of space becomes the plain one, and characters without width go.</summary>
    public static string WithPlainSpaces(string text)
    {
        if (Ascii.IsValid(text))
        {
            return text;
        }

        IEnumerable<char> visible = text.Where(letter => letter is not ('\u200B' or '\u2060' or '\uFEFF' or '\u00AD'));
        return string.Concat(visible.Select(letter => !char.IsAscii(letter) && char.IsSeparator(letter) ? ' ' : letter));
    }

    /// <summary>For a number with its name or unit: trimmed, with plain spaces, and with a hyphen for a minus sign or a dash.</summary>
    public static string OfQuantity(string text) =>
        WithPlainSpaces(text).Replace('\t', ' ').Replace('\u2212', '-').Replace('\u2013', '-').Replace('\u2011', '-').Trim();
}
