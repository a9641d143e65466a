using System.Text.Json.Nodes;
using Azure.Data.Tables;
using TofCloud.Cli.Service.Hosting;

namespace TofCloud.Cloud.Tests.Hosting;

public sealed class AzuriteTests
{
    [Fact]
    public async Task Tables_are_saved_in_lines_of_plain_json_and_read_from_those_or_from_one_line()
    {
        using var folder = new TempFolder();
        const string Awkward = "é\n]}\u2028[";
        async Task<int> UseAsync(Func<TableClient, Task> work)
        {
            await using AzuriteProcess azurite = await AzuriteProcess.StartAsync(folder.Root, TextWriter.Null, CancellationToken.None);
            var table = new TableClient(azurite.ConnectionString, "rows");
            await work(table);
            return await table.QueryAsync<TableEntity>().CountAsync(row => row.GetString("text") == Awkward);
        }

        static Task AddAsync(TableClient table, int partition) => table.SubmitTransactionAsync(Enumerable.Range(0, 90).Select(row =>
            new TableTransactionAction(TableTransactionActionType.Add, new TableEntity($"{partition}", $"{row}") { ["text"] = Awkward })));

        await UseAsync(async table =>
        {
            await table.CreateAsync();
            await AddAsync(table, 1);
            await AddAsync(table, 2);
        });
        Assert.Equal(270, await UseAsync(table => AddAsync(table, 3)));

        // One line is what Azurite writes on its own.
        string file = folder.PathOf("__azurite_db_table__.json");
        Assert.InRange(File.ReadAllLines(file).Length, 6, 20);
        File.WriteAllText(file, JsonNode.Parse(File.ReadAllText(file)).ToJsonString());
        Assert.Equal(270, await UseAsync(_ => Task.CompletedTask));
    }
}
