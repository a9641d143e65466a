using TofCloud.Formats.Readers.Bruker;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Dispatch;

internal static class SpectrumReader
{
    /// <summary>
    /// Streams what a group of files holds. Bad content becomes a <see cref="ReadFailure"/>; an exception from
    /// <paramref name="open"/> or from its streams passes through, so that a storage fault can be retried.
    /// </summary>
    /// <param name="open">Opens one of the group's paths as a seekable stream, which the reader disposes.</param>
    public static IEnumerable<ReadItem> Read(FileGroup group, Func<string, Stream> open, ReadSettings settings)
    {
        ReadContext context = new(settings);
        foreach (ReadItem item in ReadNested(group, OpenInput, context))
        {
            yield return item;
        }

        Stream OpenInput(string path)
        {
            StorageStream stream = context.OpenStorage(() => open(path));
            context.Budget.AllowFor(stream);
            return stream;
        }
    }

    /// <summary>Reads a group at any level of nesting, where streams may be forward-only.</summary>
    public static IEnumerable<ReadItem> ReadNested(FileGroup group, Func<string, Stream> open, ReadContext context)
    {
        Exception? fault = null;
        IEnumerable<ReadItem> items = group.IsBruker ? ReadBruker(group, open, context) : new ContentReader(group, open, context).Read();
        foreach (ReadItem item in ReadFaults.UntilFault(items, context, error => fault = error))
        {
            yield return item;
        }

        if (fault is not null)
        {
            yield return ReadFaults.Failure(group.Key, ReadFaults.Explain(fault));
        }
    }

    /// <summary>A <c>fid</c> or <c>.ibd</c> may open with any bytes, so only its name can say that it is gzipped.</summary>
    public static Stream OpenHalf(string path, Func<string, Stream> open, ReadContext context) =>
        FileNames.IsGzipped(path) ? InflatingStream.Gzip(open(path), context.Budget) : open(path);

    private static IEnumerable<ReadItem> ReadBruker(FileGroup group, Func<string, Stream> open, ReadContext context)
    {
        yield return new ReadSpectrum(group.Key, new BrukerReader(group, path => OpenHalf(path, open, context), context.Settings).Read());
    }
}
