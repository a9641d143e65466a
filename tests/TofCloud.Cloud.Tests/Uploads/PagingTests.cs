using CsCheck;
using TofCloud.Functions.Packs;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Cloud.Tests.Uploads;

public sealed class PagingTests
{
    private const string Seed = "0000000000AB";

    [Fact]
    public Task Pages_keep_together_the_files_that_belong_together() => Gen.Int[0, 3].Array[100, 400].SampleAsync(
        async kinds =>
        {
            InputFile[] files = [.. kinds.SelectMany(PathsOf).Order(StringComparer.Ordinal).Select(path => new InputFile(path, path, "1"))];

            List<List<ListedFile>> pages =
                await UploadListing.PagesOf(files.Select(file => new ListedFile(file, 0, default)).ToAsyncEnumerable(), 40).ToListAsync();

            static string NamesOf(Source source) => string.Join('+', source.Files.Select(file => file.Path));
            Assert.All(pages, page => Assert.InRange(page.Count, 1, 40));
            Assert.Equal(
                Source.Group(files).Select(NamesOf), pages.SelectMany(page => Source.Group(page.Select(one => one.File))).Select(NamesOf));
        },
        seed: Seed,
        iter: 20);

    [Fact]
    public Task After_an_addition_every_earlier_source_is_in_a_pack_that_its_chunk_names() => Gen.Int[0, 9999].Array[1, 600].SampleAsync(
        async added =>
        {
            int[] old = [.. Enumerable.Range(0, 1000).Select(number => 10 * number)];
            SourceChunk[] before = await CutAsync(old, []), after = await CutAsync(old.Union(added), before);

            Dictionary<string, string> packOf = before.SelectMany(chunk => chunk.Sources.Select(source => (source.Main.Path, chunk.Name)))
                .ToDictionary();
            Assert.Equal(old.Union(added).Count(), after.Sum(chunk => chunk.Sources.Length));
            Assert.All(after, chunk => Assert.InRange(chunk.Sources.Length, 1, 399));
            Assert.All(after, chunk => Assert.Subset(
                chunk.Earlier.Append(null).ToHashSet(), chunk.Sources.Select(one => packOf.GetValueOrDefault(one.Main.Path)).ToHashSet()));
            Assert.Equal(after.Select(chunk => chunk.Name), (await CutAsync(old.Union(added), after)).Select(chunk => chunk.Name));
        },
        seed: Seed,
        iter: 20);

    private static string[] PathsOf(int kind, int number) => kind switch
    {
        0 => [$"lab/s{number}.txt"],
        1 => [$"lab/s{number}.ibd", $"lab/s{number}.imzML"],
        2 => [$"lab/s{number}/0_A1/1/1SLin/acqu", $"lab/s{number}/0_A1/1/1SLin/fid", $"lab/s{number}/0_A1/1/1SLin/pdata/1/1r"],
        _ => [$"lab/b{number}/0_A1/1/1SLin/acqu", $"lab/b{number}/0_A1/1/1SLin/fid", $"lab/b{number}/info"],
    };

    private static async Task<SourceChunk[]> CutAsync(IEnumerable<int> numbers, SourceChunk[] packs) => await SourceChunk.CutAsync(
        numbers.Order().Select(number => new Source([new InputFile($"lab/{number}", "", "1")])).ToAsyncEnumerable(),
        source => TableKey.Hash(source.Main.Path, 40),
        packs.Select(pack => pack.Name)).ToArrayAsync();
}
