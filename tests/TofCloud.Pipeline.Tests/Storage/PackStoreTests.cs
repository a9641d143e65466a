using CsCheck;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Tests.Storage;

public class PackStoreTests
{
    [Fact]
    public async Task After_any_damage_the_entries_before_it_are_whole_and_the_rest_are_gone()
    {
        var cases = Gen.Select(Gen.Byte.Array[0, 40].Array[1, 6], Gen.Double[0, 0.999], Gen.Bool);
        foreach ((byte[][] contents, double where, bool isCut) in cases.Draw(100))
        {
            using var folder = new TempFolder();
            string path = folder.PathOf("pack");
            List<long> ends = [];
            using (var store = new PackStore(path))
            {
                foreach ((int i, byte[] content) in contents.Index())
                {
                    await store.WriteAsync($"entry {i}", content, default);
                    ends.Add(new FileInfo(path).Length);
                }
            }

            byte[] bytes = File.ReadAllBytes(path);
            int damaged = (int)(where * bytes.Length);
            bytes[damaged] ^= 0x81;
            File.WriteAllBytes(path, isCut ? bytes[..damaged] : bytes);

            using var reopened = new PackStore(path);
            foreach ((int i, byte[] content) in contents.Index())
            {
                Assert.Equal(ends[i] <= damaged ? content : null, await reopened.ReadAsync($"entry {i}", default));
            }
        }
    }

    [Fact]
    public async Task Entries_written_at_once_survive_and_the_last_write_of_a_name_counts()
    {
        using var folder = new TempFolder();
        using (var store = new PackStore(folder.PathOf("pack")))
        {
            await Parallel.ForAsync(0, 200, async (i, token) => await store.WriteAsync($"{i}", new byte[i], token));
            await store.WriteAsync("7", new byte[] { 1 }, default);
            store.CloseKeeping(name => name.Length < 3);
        }

        using var reopened = new PackStore(folder.PathOf("pack"));
        Assert.Equal(100, (await reopened.ListAsync(default)).Count);
        Assert.Equal([1], await reopened.ReadAsync("7", default));
        Assert.Equal(new byte[99], await reopened.ReadAsync("99", default));
    }
}
