namespace TofCloud.Cli.Service.Hosting;

internal static class EmbeddedText
{
    public static string Of(string fileName)
    {
        using var reader = new StreamReader(typeof(EmbeddedText).Assembly.GetManifestResourceStream(fileName)!);
        return reader.ReadToEnd();
    }
}
