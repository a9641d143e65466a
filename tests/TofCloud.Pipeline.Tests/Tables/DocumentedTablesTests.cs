using DuckDB.NET.Data;

namespace TofCloud.Pipeline.Tests.Tables;

/// <summary>DuckDB is the independent reader here: it shares no code with the writer.</summary>
public class DocumentedTablesTests(SmallStudy study) : IClassFixture<SmallStudy>
{
    [Theory]
    [InlineData("spectra")]
    [InlineData("peaks")]
    [InlineData("features")]
    [InlineData("labs")]
    [InlineData("matrix")]
    public void Parquet_has_the_columns_and_types_of_the_manual(string table)
    {
        IEnumerable<string> documented = File.ReadLines(Repository.PathOf("docs/results.md"))
            .SkipWhile(line => line != $"## {table}").SkipWhile(line => !line.StartsWith("| `", StringComparison.Ordinal))
            .TakeWhile(line => line.StartsWith('|'))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
            .SelectMany(cells => cells[1].Split(", ").Select(column => $"{column.Trim('`')} {cells[2]}"));
        IEnumerable<string> features = table == "matrix" ? study.Run.Table("features").Rows.Select(row => $"{row["feature"]} FLOAT") : [];

        Assert.Equal(
            documented.Concat(features).Order(),
            Query($"describe from '{study.Run.PathOf(table)}.parquet'").Select(row => $"{row[0]} {row[1]}").Order());
    }

    [Fact]
    public void Every_parquet_file_holds_the_rows_of_its_csv()
    {
        string[] tables = [.. Directory.GetFiles(study.Run.Folder, "*.parquet").Select(path => Path.ChangeExtension(path, null))];

        Assert.InRange(tables.Length, 6, 20);
        Assert.All(tables, table =>
        {
            string types = string.Join(", ", Query($"describe from '{table}.parquet'").Select(row => $"'{row[0]}': '{row[1]}'"));
            Assert.Equal(Query($"from read_csv('{table}.csv', header = true, columns = {{{types}}})"), Query($"from '{table}.parquet'"));
        });
    }

    private static List<object[]> Query(string sql)
    {
        using var database = new DuckDBConnection("Data Source=:memory:");
        database.Open();
        using DuckDBCommand command = database.CreateCommand();
        command.CommandText = "set autoinstall_known_extensions = false; " + sql;
        using var reader = command.ExecuteReader();
        List<object[]> rows = [];
        while (reader.Read())
        {
            rows.Add(new object[reader.FieldCount]);
            reader.GetValues(rows[^1]);
        }

        return rows;
    }
}
