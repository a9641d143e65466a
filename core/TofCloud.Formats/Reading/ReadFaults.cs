namespace TofCloud.Formats.Reading;

/// <summary>
/// Turns exceptions into failures. A reader reports bad content as an <see cref="InvalidDataException"/> that gives
/// the cause and the remedy; the file's name is added here.
/// </summary>
internal static class ReadFaults
{
    public const string Unexpected = "TofCloud met an unexpected error";

    public const string CopyAgain = "Copy or export the file again.";

    public const string CopyFolderAgain = "Copy the spectrum's folder again.";

    private const int QuotedLength = 60;

    public static ReadFailure Failure(string path, string problem) => new(path, $"{path}: {problem}");

    public static string Explain(Exception fault) => fault switch
    {
        InvalidDataException => fault.Message,
        EndOfStreamException => $"The file is cut off. {CopyAgain}",
        _ => $"{Unexpected} ({fault.GetType().Name}: {fault.Message}). Please report it, with the file.",
    };

    /// <summary>A piece of the file, short and printable, for a message.</summary>
    public static string Quote(string text)
    {
        static string Printable(System.Text.Rune letter) => System.Text.Rune.IsControl(letter) ? " " : letter.ToString();
        string shown = string.Concat(text.Trim().EnumerateRunes().Take(QuotedLength).Select(Printable));
        return text.Trim().Length > shown.Length ? $"'{shown}...'" : $"'{shown}'";
    }

    /// <summary>Enumerates until bad content stops the source. Faults of the storage pass through.</summary>
    public static IEnumerable<T> UntilFault<T>(IEnumerable<T> source, ReadContext context, Action<Exception> onFault)
    {
        using IEnumerator<T> items = source.GetEnumerator();
        while (true)
        {
            bool hasItem = false;
            try
            {
                hasItem = items.MoveNext();
            }
            catch (Exception fault) when (fault is not OutOfMemoryException)
            {
                onFault(fault);
            }

            context.ThrowIfStorageFailed();
            if (!hasItem)
            {
                yield break;
            }

            yield return items.Current;
        }
    }
}
