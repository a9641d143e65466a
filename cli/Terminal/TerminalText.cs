using System.Globalization;

namespace TofCloud.Cli.Terminal;

internal static class TerminalText
{
    /// <summary>Names and messages come from users' files, and must not steer the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) && letter != '\n' ? '?' : letter));

    public static string Count(long count, string one, string many) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {(count == 1 ? one : many)}");
}
