namespace TofCloud.Pipeline.Storage;

/// <summary>A store in a local folder. It blocks, because the page cache answers faster than a thread switch.</summary>
internal sealed class FolderStore(string root) : IStore
{
    private const string UnfinishedEnding = ".unfinished";

    public Task<byte[]?> ReadAsync(string name, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        string path = PathOf(name);
        return Task.FromResult(File.Exists(path) ? File.ReadAllBytes(path) : null);
    }

    public Task<Stream> OpenAsync(string name, CancellationToken cancellation) => Task.FromResult<Stream>(File.OpenRead(PathOf(name)));

    public Task WriteAsync(string name, ReadOnlyMemory<byte> content, CancellationToken cancellation) => WriteAsync(
        name,
        stream =>
        {
            stream.Write(content.Span);
            return Task.CompletedTask;
        },
        cancellation);

    public async Task WriteAsync(string name, Func<Stream, Task> write, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        string path = PathOf(name);
        string unfinished = path + UnfinishedEnding;
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using (var stream = new FileStream(unfinished, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 1 << 14))
        {
            await write(stream);
        }

        File.Move(unfinished, path, overwrite: true);
    }

    public Task<bool> ExistsAsync(string name, CancellationToken cancellation) => Task.FromResult(File.Exists(PathOf(name)));

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) => Task.FromResult(List());

    public IReadOnlyList<string> List() => Directory.Exists(root)
        ? [.. Directory.EnumerateFiles(root, "*", SearchOption.AllDirectories)
            .Where(path => !path.EndsWith(UnfinishedEnding, StringComparison.Ordinal))
            .Select(path => Path.GetRelativePath(root, path).Replace(Path.DirectorySeparatorChar, '/'))]
        : [];

    private string PathOf(string name) => Path.Join(root, name);
}
