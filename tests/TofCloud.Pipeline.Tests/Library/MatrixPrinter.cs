using TofCloud.Pipeline;

internal static class MatrixPrinter
{
    public static async Task PrintAsync(string[] labFolders, string resultFolder, TextWriter output)
    {
        StudyResults results = await new Study(labFolders).RunAsync(resultFolder);

        List<FeatureRecord> features = await results.ReadFeaturesAsync().ToListAsync();
        output.WriteLine($"path,lab,sample,{string.Join(',', features.Select(feature => feature.Name))}");
        await foreach (MatrixRecord row in results.ReadMatrixAsync())
        {
            output.WriteLine($"{row.Path},{row.Lab},{row.Sample},{string.Join(',', row.Intensities)}");
        }
    }
}
