using TofCloud.Core.Spectra;
using TofCloud.Formats.Readers.Archives;
using TofCloud.Formats.Readers.Bruker;
using TofCloud.Formats.Readers.Ciphergen;
using TofCloud.Formats.Readers.Excel;
using TofCloud.Formats.Readers.Mgf;
using TofCloud.Formats.Readers.MzML;
using TofCloud.Formats.Readers.MzXml;
using TofCloud.Formats.Readers.Text;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Dispatch;

/// <summary>Hands a file to the reader that its content calls for.</summary>
internal sealed class ContentReader(FileGroup group, Func<string, Stream> open, ReadContext context)
{
    private readonly string path = group.Main;

    public IEnumerable<ReadItem> Read()
    {
        using PeekedStream content = new(open(path));
        foreach (ReadItem item in ReadAs(FormatSniffer.Detect(content.Head), content))
        {
            yield return item;
        }

        // Names that differ only in case or in ".gz" share a group, but each is a file of its own.
        foreach (string twin in group.Companions.Where(other => FileGroup.RoleOf(other) == FileRole.ImzML))
        {
            yield return new SkippedFile(twin, $"It has the same name as {FileNames.NameOf(path)}, which was read.");
        }
    }

    private IEnumerable<ReadItem> ReadAs(FileFormat format, PeekedStream content) => format switch
    {
        FileFormat.Gzip or FileFormat.Zip or FileFormat.Tar => ReadContainer(format, content),
        FileFormat.MzML => ReadMzML(content),
        FileFormat.MzXml => Scan.ToItems(path, MzXmlReader.Read(content, context).Concat(CheckRest(content)), context),
        FileFormat.Mgf => Scan.ToItems(path, MgfReader.Read(content, context.Settings), context),
        FileFormat.CiphergenXml => [new ReadSpectrum(path, CiphergenReader.Read(content, context.Settings))],
        FileFormat.Text when FileNames.EndingOf(path) == ".mgf" && !content.HeadIsAll => ReadAs(FileFormat.Mgf, content),
        FileFormat.Text => new TextSpectrumReader(path, content, new SpectrumInfo { Format = "text" }, context).Read(),
        FileFormat.FlexPeakList => [new ReadSpectrum(path, FlexPeakList.Read(content, new SpectrumInfo(), context.Settings))],

        // An old or an encrypted workbook has the container that Word has too, so only its name tells.
        FileFormat.Binary when FileNames.EndingOf(path) is ".xls" or ".xlsx" => WorkbookReader.Read(path, content, context),
        FileFormat.VendorSideXml => [],
        _ => [OtherFiles.Describe(path, format)],
    };

    /// <summary>An archive's checksum is met only at the end of the content, where an XML reader does not go.</summary>
    private static IEnumerable<Scan> CheckRest(PeekedStream content)
    {
        if (content.Rewind() is null)
        {
            content.CopyTo(Stream.Null);
        }

        yield break;
    }

    private IEnumerable<ReadItem> ReadMzML(PeekedStream content)
    {
        using Spool spool = new(context);
        string? ibdPath = group.Companions.FirstOrDefault(other => FileGroup.RoleOf(other) == FileRole.Ibd);
        using Stream? ibd = ibdPath is null ? null : OpenIbd(ibdPath, spool);
        foreach (ReadItem item in Scan.ToItems(path, MzMLReader.Read(content, ibd, context).Concat(CheckRest(content)), context))
        {
            yield return item;
        }
    }

    private Stream OpenIbd(string name, Spool spool)
    {
        Stream ibd = SpectrumReader.OpenHalf(name, open, context);
        if (ibd.CanSeek)
        {
            return ibd;
        }

        using (ibd)
        {
            return spool.Keep(ibd)();
        }
    }

    private IEnumerable<ReadItem> ReadContainer(FileFormat format, PeekedStream content)
    {
        if (context.ArchiveDepth == ReadLimits.ArchiveDepth)
        {
            throw Refusal.Of($"Archives are nested deeper than the limit of {ReadLimits.ArchiveDepth} levels.", "Unpack the outer ones.");
        }

        context.ArchiveDepth++;
        try
        {
            // An archive within an archive cannot seek.
            using Spool spool = new(context);
            Stream file = content.Rewind() ?? spool.Keep(content)();
            IEnumerable<ReadItem> items = format switch
            {
                FileFormat.Zip => ZipReader.Read(path, file, SpectrumReader.ReadNested, context),
                FileFormat.Tar => ReadTar(file, isGzipped: false),
                _ => ReadGzip(file),
            };
            foreach (ReadItem item in items.DefaultIfEmpty(new SkippedFile(path, "The archive holds no files to read.")))
            {
                yield return item;
            }
        }
        finally
        {
            context.ArchiveDepth--;
        }
    }

    private IEnumerable<ReadItem> ReadTar(Stream file, bool isGzipped) =>
        new TarballReader(path, file, isGzipped, SpectrumReader.ReadNested, context).Read();

    private IEnumerable<ReadItem> ReadGzip(Stream file)
    {
        using PeekedStream inflated = new(InflatingStream.Gzip(new BorrowedStream(file), context.Budget));
        FileFormat format = FormatSniffer.Detect(inflated.Head);
        foreach (ReadItem item in format == FileFormat.Tar ? ReadTar(file, isGzipped: true) : ReadAs(format, inflated))
        {
            yield return item;
        }
    }
}
