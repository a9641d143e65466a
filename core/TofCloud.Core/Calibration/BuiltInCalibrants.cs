namespace TofCloud.Core.Calibration;

/// <summary>Bruker's commercial standards, as average [M+H]+.</summary>
internal static class BuiltInCalibrants
{
    private static readonly Calibrant[] ProteinOne =
    [
        new("insulin (bovine)", 5734.52), new("ubiquitin (bovine)", 8565.76),
        new("cytochrome c (horse)", 12360.97), new("apomyoglobin (horse)", 16952.31),
    ];

    private static readonly Calibrant[] ProteinTwo =
        [new("trypsinogen (bovine)", 23982), new("protein A (S. aureus)", 44613), new("serum albumin (bovine)", 66431)];

    private static readonly Calibrant[] Bacterial =
    [
        new("RL29 2+ (E. coli)", 3637.8), new("RS32 (E. coli)", 5096.8), new("RL34 (E. coli)", 5381.4),
        new("RL33, methylated (E. coli)", 6255.4), new("RL29 (E. coli)", 7274.5), new("RS19 (E. coli)", 10300.1),
        new("ribonuclease A (bovine)", 13683.2), new("apomyoglobin (horse)", 16952.3),
    ];

    private static readonly (string Name, Calibrant[] Calibrants)[] Lists =
    [
        ("protein-1", ProteinOne), ("protein-2", ProteinTwo), ("protein-1+2", [.. ProteinOne, .. ProteinTwo]), ("bacterial", Bacterial),
    ];

    public static IEnumerable<string> Names => Lists.Select(list => list.Name);

    /// <summary>Null when no list has the name.</summary>
    public static IReadOnlyList<Calibrant>? Find(string name) =>
        Array.Find(Lists, list => list.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Calibrants;
}
