namespace TofCloud.Pipeline.Summarising;

/// <summary>Names for a warning: the first few, and the number of the others.</summary>
internal sealed class Listing
{
    private const int MostNamed = 5;

    private readonly List<string> named = [];

    public int Count { get; private set; }

    public static string Of(IEnumerable<string> names) => names.Aggregate(new Listing(), (listing, name) => listing.Add(name)).ToString();

    public Listing Add(string name)
    {
        if (Count++ < MostNamed)
        {
            named.Add($"'{name}'");
        }

        return this;
    }

    public override string ToString() => string.Join(", ", named) + (Count > MostNamed ? $" and {Count - MostNamed} more" : "");
}
