namespace TofCloud.Architecture.Tests;

internal static class Graph
{
    /// <summary>The start, and all that its edges lead to in any number of steps.</summary>
    public static HashSet<string> Reach(ILookup<string, string> edges, string start)
    {
        HashSet<string> reached = [start];
        Stack<string> pending = new([start]);
        while (pending.TryPop(out string node))
        {
            foreach (string next in edges[node].Where(reached.Add))
            {
                pending.Push(next);
            }
        }

        return reached;
    }
}
