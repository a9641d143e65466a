namespace TofCloud.Core.Numerics;

/// <summary>The samples or points from <paramref name="Start"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct Stretch(int Start, int End)
{
    public int Length => End - Start;

    public bool Contains(double position) => position >= Start - 0.5 && position < End - 0.5;

    public static bool AnyContains(ReadOnlySpan<Stretch> stretches, double position)
    {
        foreach (Stretch stretch in stretches)
        {
            if (stretch.Contains(position))
            {
                return true;
            }
        }

        return false;
    }

    public Stretch Widen(int by, int limit) => new(Math.Clamp(Start - by, 0, limit), Math.Clamp(End + by, 0, limit));
}
