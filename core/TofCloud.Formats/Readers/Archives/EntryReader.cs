using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Archives;

/// <summary>Reads a group of an archive's entries, in whatever format they are.</summary>
internal delegate IEnumerable<ReadItem> EntryReader(FileGroup group, Func<string, Stream> open, ReadContext context);
