using System.Globalization;

namespace TofCloud.Formats.Tests.Support;

/// <summary>Cuts and garbles files.</summary>
internal static class Damage
{
    private static readonly string[] Splinters =
        ["-", "9", "0", "e308", "e-320", "99999999999", "NaN", ",", ".", "\"", "\n", " ", "\t", ";", "<", ">", "#", "=", "\0", "&#xD800;"];

    /// <summary>Set TOFCLOUD_FUZZ_CASES for a longer search.</summary>
    public static int Cases { get; } =
        int.Parse(Environment.GetEnvironmentVariable("TOFCLOUD_FUZZ_CASES") ?? "300", CultureInfo.InvariantCulture);

    public static byte[] Apply(byte[] file, int seed)
    {
        Random random = new(seed);
        for (int edits = random.Next(1, 4); edits > 0 && file.Length > 0; edits--)
        {
            int at = random.Next(file.Length);
            int end = Math.Min(at + random.Next(1, 40), file.Length);
            file = random.Next(6) switch
            {
                0 => file[..at],
                1 => [.. file[..at], (byte)random.Next(256), .. file[(at + 1)..]],
                2 => [.. file[..at], (byte)(file[at] ^ (1 << random.Next(8))), .. file[(at + 1)..]],
                3 => [.. file[..at], .. file[end..]],
                4 => [.. file[..end], .. file[at..]],
                _ => [.. file[..at], .. Utf8(Splinters[random.Next(Splinters.Length)]), .. file[at..]],
            };
        }

        return file;
    }
}
