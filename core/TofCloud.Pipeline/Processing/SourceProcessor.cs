using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Processing;

/// <summary>Processes sources into the work store. Doing so twice, or twice at once, is harmless.</summary>
/// <param name="threadsPerSource">The threads that share a large source. When null, its later parts are stored unprocessed.</param>
internal sealed class SourceProcessor(IInputFiles inputs, IStore work, Settings settings, int? threadsPerSource = null)
{
    private readonly WorkStore results = new(work);

    private readonly string recipe =
        HashOf([CacheKey.OfCode, JsonSerializer.Serialize(settings.PerSpectrum(), SettingsJson.Default.Settings)]);

    public async Task<SourceManifest> ProcessAsync(Source source, CancellationToken cancellation) =>
        await FindAsync(KeyOf(source), cancellation) ?? await ProcessNewAsync(source, cancellation);

    /// <summary>For a source that is known to have no result under <see cref="KeyOf"/>.</summary>
    public async Task<SourceManifest> ProcessNewAsync(Source source, CancellationToken cancellation)
    {
        try
        {
            using var content = new SourceContent(source, inputs);
            InputDigest[] digests = content.Hash();
            if (KeyOf(source) is { } versioned)
            {
                return await ReadAsync(content, versioned, digests, cancellation);
            }

            // The path counts too: it gives the sample's name, and it stands in messages.
            string key = HashOf([recipe, .. digests.SelectMany(digest => new[] { digest.Path, digest.Sha256 })]);
            return await FindAsync(key, cancellation) ?? await ReadAsync(content, key, digests, cancellation);
        }
        catch (InputUnavailableException error)
        {
            return SourceManifest.Failed(source, error.Message);
        }
    }

    /// <summary>Processes a part that <see cref="ProcessAsync"/> stored unprocessed.</summary>
    public async Task ProcessDeferredAsync(string key, int part, CancellationToken cancellation)
    {
        if (await results.HasPartAsync(key, part, cancellation))
        {
            return;
        }

        (FragmentPrior prior, Spectrum[] spectra) = await results.ReadRawPartAsync(key, part, cancellation);
        await results.WritePartAsync(key, part, Process(spectra, prior, cancellation), cancellation);
        await results.EmptyRawPartAsync(key, part, cancellation);
    }

    /// <summary>The key of a source whose files have ETags, which needs no download. Other sources are known by their bytes.</summary>
    public string? KeyOf(Source source) => source.Files.All(file => file.Version is not null)
        ? HashOf([recipe, .. source.Files.SelectMany(file => new[] { file.Path, file.Location, file.Version! })])
        : null;

    private static string HashOf(string[] texts) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', texts))).AsSpan(0, 20));

    private async Task<SourceManifest?> FindAsync(string? key, CancellationToken cancellation) =>
        key is not null && await results.ReadManifestAsync(key, cancellation) is { } stored ? stored with { WasStored = true } : null;

    private async Task<SourceManifest> ReadAsync(SourceContent content, string key, InputDigest[] digests, CancellationToken cancellation)
    {
        var cutter = new PartCutter();
        FragmentPrior? prior = null;
        SpectrumResult[] firstPart = [];
        Queue<Task> underWay = [];
        try
        {
            foreach ((int part, IReadOnlyList<Spectrum> spectra, bool isLast) in cutter.Cut(content.Read(settings.Reading), cancellation))
            {
                FragmentPrior learned = prior = FragmentPrior.Learn(prior, spectra, settings);
                async Task ProcessPartAsync()
                {
                    if (part == 0)
                    {
                        firstPart = Process(spectra, learned, cancellation);
                    }
                    else
                    {
                        await (threadsPerSource is null
                            ? results.WriteRawPartAsync(key, part, learned, spectra, cancellation)
                            : results.WritePartAsync(key, part, Process(spectra, learned, cancellation), cancellation));
                    }
                }

                // The reader keeps a thread of its own, and takes a part itself when the others are busy.
                while (underWay.TryPeek(out Task? oldest) && oldest.IsCompleted)
                {
                    await underWay.Dequeue();
                }

                if (!isLast && underWay.Count < 2 * (threadsPerSource - 1))
                {
                    underWay.Enqueue(Task.Run(ProcessPartAsync, cancellation));
                }
                else
                {
                    await ProcessPartAsync();
                }
            }
        }
        finally
        {
            await Task.WhenAll(underWay);
        }

        var manifest = new SourceManifest(key, digests, cutter.Items, cutter.Skipped, cutter.Parts, IsDeferred: threadsPerSource is null);
        await results.WriteSourceAsync(manifest, firstPart, cancellation);
        return manifest;
    }

    private SpectrumResult[] Process(IReadOnlyList<Spectrum> spectra, FragmentPrior prior, CancellationToken cancellation) =>
    [
        .. spectra.Select(spectrum =>
        {
            cancellation.ThrowIfCancellationRequested();
            var result = SpectrumResult.Of(spectrum, prior, settings);
            inputs.Release(spectrum);
            return result;
        }),
    ];
}
