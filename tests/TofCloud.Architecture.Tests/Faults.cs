namespace TofCloud.Architecture.Tests;

internal static class Faults
{
    // Assert.Empty would show only the start of the first few.
    public static void AssertNone(IEnumerable<string> faults)
    {
        string listed = string.Join('\n', faults);
        Assert.True(listed.Length == 0, listed);
    }
}
