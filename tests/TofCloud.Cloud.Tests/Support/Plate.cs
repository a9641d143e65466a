namespace TofCloud.Cloud.Tests.Support;

/// <summary>Writes a plate of Bruker spectra, all of one simulated sample.</summary>
/// <param name="baseline">Plates that differ in it have no spectrum in common.</param>
internal sealed class Plate(string folder, double baseline = 400)
{
    private readonly FlexSample sample = new(seed: 7);

    public string Folder => folder;

    public FlexSample Sample => sample;

    public string FolderOf(string spot) => Directory.CreateDirectory(Path.Join(folder, $"s-{spot}", $"0_{spot}", "1", "1SLin")).FullName;

    /// <param name="counts">By default, those of a good spot.</param>
    public Plate Add(string spot, double[] counts = null)
    {
        File.WriteAllText(Path.Join(FolderOf(spot), "acqu"), FlexSample.Acqu());
        File.WriteAllBytes(Path.Join(FolderOf(spot), "fid"), FlexSample.Fid(counts ?? sample.Trace(baseline)));
        return this;
    }

    public Plate AddGood(params string[] spots) => spots.Aggregate(this, (plate, spot) => plate.Add(spot));
}
