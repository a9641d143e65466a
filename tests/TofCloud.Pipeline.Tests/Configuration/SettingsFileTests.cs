using System.Text;
using TofCloud.Core.Intensities;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Pipeline.Tests.Configuration;

public class SettingsFileTests
{
    private static readonly string Defaults = Written(new Settings());

    [Fact]
    public void A_file_changes_only_what_it_names()
    {
        Settings settings = Read("""
            { // comments and trailing commas are fine
              "Matrix": { "normalisation": "PQN", "combineReplicates": true },
              "signal": { "mass_range": "2000:9000" }, }
            """);

        Settings expected = new()
        {
            Matrix = new() { Normalisation = Normalisation.Pqn, CombineReplicates = true },
            Signal = new() { MassRange = new MassRange(2000, 9000) },
        };
        Assert.Equal(Written(expected), Written(settings));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void The_printed_defaults_read_back_as_the_defaults(string encodingName)
    {
        Encoding encoding = Encoding.GetEncoding(encodingName);

        byte[] saved = [.. encoding.Preamble, .. encoding.GetBytes(SettingsText.AsFile(new Settings()))];
        Assert.Equal(Defaults, Written(SettingsFile.Read("s.json", saved)));
    }

    [Theory]
    [InlineData("""{ "matrix": { "normalization": "tic" } }""", "Did you mean matrix.normalisation")]
    [InlineData("""{ "mass_range": "1:2" }""", "Did you mean signal.mass_range")]
    [InlineData("""{ "matrx": {} }""", "Did you mean matrix,")]
    [InlineData("""{ "matrix": { "normalisation": "total" } }""", "one of none, tic, median, pqn")]
    [InlineData("""{ "output": { "csv": "yes" } }""", "output.csv is \"yes\", but must be true or false")]
    [InlineData("""{ "output": { "csv": null } }""", "cannot be null")]
    [InlineData("""{ "output": 3 }""", "must be a section")]
    [InlineData("""{ "signal": { "mass_range": 2000 } }""", "LOW:HIGH")]
    [InlineData("{\n\"output\": {\n\"csv\" true } }", "line 3")]
    [InlineData("""{ "output": {}, "output": {} }""", "not valid JSON")]
    [InlineData("[]", "between { and }")]
    public void A_mistake_is_named_with_its_remedy(string text, string expected)
    {
        string message = Assert.Throws<InvalidDataException>(() => Read(text)).Message;

        Assert.StartsWith("s.json: ", message);
        Assert.Contains(expected, message);
    }

    [Fact]
    public void Every_setting_is_explained()
    {
        static IEnumerable<SettingsSchema> Leaves(IEnumerable<SettingsSchema> members) =>
            members.SelectMany(member => member.IsSection ? Leaves(member.Members) : [member]);

        Assert.All(Leaves(SettingsSchema.Root), setting => Assert.False(string.IsNullOrEmpty(setting.Description), setting.Name));
    }

    private static Settings Read(string text) => SettingsFile.Read("s.json", Encoding.UTF8.GetBytes(text));

    private static string Written(Settings settings) => Encoding.UTF8.GetString(SettingsFile.Write(settings));
}
