namespace TofCloud.Pipeline.Storage;

/// <summary>Named byte strings, in a folder or under a blob prefix. Names have forward slashes.</summary>
internal interface IStore
{
    /// <returns>Null when there is nothing under the name.</returns>
    Task<byte[]?> ReadAsync(string name, CancellationToken cancellation);

    /// <summary>
    /// At least the <see cref="StoreExtensions.WriteBlock">block</see> that the content starts with.
    /// Where a call costs more than its bytes, that is all of the content.
    /// </summary>
    Task<byte[]?> ReadFirstBlockAsync(string name, CancellationToken cancellation) => ReadAsync(name, cancellation);

    /// <summary>Shows the content to a reader that keeps no part of it, so that its memory can be used again.</summary>
    /// <exception cref="IOException">There is nothing under the name.</exception>
    async Task LendAsync(string name, Action<BinaryReader> read, CancellationToken cancellation) =>
        read(StoreExtensions.ReaderOf(await this.RequireAsync(name, cancellation)));

    /// <summary>A seekable stream, for content that may be too large to hold.</summary>
    async Task<Stream> OpenAsync(string name, CancellationToken cancellation) =>
        new MemoryStream(await this.RequireAsync(name, cancellation));

    /// <summary>Replaces what the name holds, whole or not at all.</summary>
    Task WriteAsync(string name, ReadOnlyMemory<byte> content, CancellationToken cancellation);

    /// <summary>The same for content too large to hold. The stream is forward-only and knows its position.</summary>
    Task WriteAsync(string name, Func<Stream, Task> write, CancellationToken cancellation);

    Task<bool> ExistsAsync(string name, CancellationToken cancellation);

    /// <summary>Every name, in any order. Meant for a run's results, which are few.</summary>
    Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation);
}
