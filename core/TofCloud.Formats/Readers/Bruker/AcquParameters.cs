using System.Text;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Bruker;

/// <summary>The JCAMP-DX records of an <c>acqu</c> file. Of some 300, only those that are used are decoded.</summary>
internal sealed class AcquParameters
{
    private const int LongestKey = 16;

    private static readonly HashSet<string> UsedKeys = new(StringComparer.OrdinalIgnoreCase)
    {
        "TD", "DELAY", "DW", "BYTORDA", "ML1", "ML2", "ML3", "NTBCal", "HPClUse", "HPClOrd", "HPClBLo", "HPClBHi", "HPCStr",
        "SPType", "Lift1", "Lift2", "TLift", "POLARI", "AQOP_m",
        "AQ_DATE", "INSTRUM", "InstrID", "PATCHNO", "SPOTNO", "TgIDS", "NoSHOTS", "CMT1", ".IONIZATION MODE",
    };

    // For each length, a bit for each letter that a used key starts with. That rules out most records at once.
    private static readonly uint[] FirstLetters =
    [
        .. Enumerable.Range(0, LongestKey + 1)
            .Select(length => UsedKeys.Where(key => key.Length == length).Aggregate(0u, (bits, key) => bits | (1u << key[0]))),
    ];

    private readonly Dictionary<string, string> values = new(32, StringComparer.Ordinal);
    private string? cutOffKey;

    private AcquParameters(string fileName) => FileName = fileName;

    public string FileName { get; }

    public static AcquParameters Read(string fileName, Stream content)
    {
        using PooledBuffer<byte> bytes = new();
        if (!bytes.TryAppend(content, ReadLimits.SmallFileBytes))
        {
            throw Refusal.Of($"{fileName} is far too large for a parameter file.", ReadFaults.CopyFolderAgain);
        }

        AcquParameters parameters = new(fileName);
        ReadOnlySpan<byte> text = TextEncodings.ToUtf8(bytes.Span);
        Span<char> key = stackalloc char[LongestKey];
        for (int start = text.IndexOf("##"u8); start >= 0;)
        {
            text = text[(start + 2)..];
            start = NextRecord(text);
            ReadOnlySpan<byte> record = start < 0 ? text : text[..start];
            int equals = record.IndexOf((byte)'=');
            ReadOnlySpan<byte> label = record[..Math.Max(equals, 0)].TrimStart((byte)'$').TrimEnd((byte)' ');
            if (label.Length is > 0 and <= LongestKey && (FirstLetters[label.Length] & (1u << label[0])) != 0
                && Ascii.ToUtf16(label, key, out int length) == System.Buffers.OperationStatus.Done
                && UsedKeys.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key[..length], out string? name))
            {
                parameters.values[name] = Clean(record[(equals + 1)..]);
                parameters.cutOffKey = start < 0 && record[^1] > ' ' ? name : null;
            }
        }

        return parameters;
    }

    /// <summary>The value without its angle brackets; null when it is absent or empty.</summary>
    public string? Text(string key) => values.GetValueOrDefault(key) is { Length: > 0 } text ? text : null;

    /// <summary>Null when the key is absent or empty. Anything else must be a number.</summary>
    public double? Number(string key) => Text(key) is not { } text ? null
        : key == cutOffKey && key is "ML1" or "ML2" or "ML3" or "DW" or "DELAY" ? throw Refusal.Of(
            $"{FileName} is cut off in {key}.", ReadFaults.CopyFolderAgain)
        : Numbers.Parse(text) ?? throw Refusal.Of(
            $"{FileName} gives {key} as {ReadFaults.Quote(text)}, which is not a number.", ReadFaults.CopyFolderAgain);

    /// <summary>Whether the file ends within this value, so that digits may be missing.</summary>
    public bool EndsIn(string key) => key == cutOffKey;

    public double Required(string key) => Number(key) ?? throw Refusal.Of(
        $"{FileName} lacks {key}, so it is cut off or is not the parameter file of a flex spectrum.", ReadFaults.CopyFolderAgain);

    private static int NextRecord(ReadOnlySpan<byte> text)
    {
        for (int at = 0; text[at..].IndexOf((byte)'#') is >= 0 and int next; at++)
        {
            at += next;
            if (text[at..] is [_, (byte)'#', ..]
                && (text[..at] is [.., (byte)'\n'] || text[..at].TrimEnd(" \t"u8) is [.., (byte)'\n' or (byte)'\r']))
            {
                return at;
            }
        }

        return -1;
    }

    private static string Clean(ReadOnlySpan<byte> value)
    {
        value = value.TrimStart(" \t"u8);
        if (value is [(byte)'<', ..] && value.LastIndexOf((byte)'>') is > 0 and int close)
        {
            value = value[1..close];
        }
        else
        {
            // Only text in brackets runs on; after a bare value come comments.
            value = value.IndexOfAny((byte)'\r', (byte)'\n') is >= 0 and int end ? value[..end] : value;
            value = value.IndexOf("$$"u8) is >= 0 and int comment ? value[..comment] : value;
        }

        string text = TextEncodings.Decode(value);
        return (value.ContainsAnyInRange((byte)0, (byte)0x1F) ? Labels.OnOneLine(text) : text).Trim();
    }
}
