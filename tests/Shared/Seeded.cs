using CsCheck;

namespace TofCloud.Tests;

/// <summary>Checks a property on the same cases in every run. CsCheck's own seed fixes only the first case.</summary>
internal static class Seeded
{
    private const int Cases = 100;

    public static void ForAll<T>(this Gen<T> cases, Action<T> property, int count = Cases)
    {
        foreach ((int index, T value) in cases.Draw(count).Index())
        {
            try
            {
                property(value);
            }
            catch (Exception failure)
            {
                throw new Xunit.Sdk.XunitException($"Case {index} fails: {Check.Print(value)}", failure);
            }
        }
    }

    public static void ForAll<T>(this Gen<T> cases, Func<T, bool> holds, int count = Cases) =>
        cases.ForAll(value => Assert.True(holds(value)), count);

    public static void ForAll<T1, T2>(this Gen<(T1, T2)> cases, Func<T1, T2, bool> holds, int count = Cases) =>
        cases.ForAll(value => Assert.True(holds(value.Item1, value.Item2)), count);

    public static void ForAll<T1, T2>(this Gen<(T1, T2)> cases, Action<T1, T2> property, int count = Cases) =>
        cases.ForAll(value => property(value.Item1, value.Item2), count);

    public static void ForAll<T1, T2, T3>(this Gen<(T1, T2, T3)> cases, Action<T1, T2, T3> property, int count = Cases) =>
        cases.ForAll(value => property(value.Item1, value.Item2, value.Item3), count);

    public static void ForAll<T1, T2, T3, T4>(this Gen<(T1, T2, T3, T4)> cases, Action<T1, T2, T3, T4> property, int count = Cases) =>
        cases.ForAll(value => property(value.Item1, value.Item2, value.Item3, value.Item4), count);

    public static IEnumerable<T> Draw<T>(this Gen<T> cases, int count)
    {
        PCG random = new(stream: 1, seed: 2008);
        return Enumerable.Range(0, count).Select(index => cases.Generate(random, null, out _));
    }
}
