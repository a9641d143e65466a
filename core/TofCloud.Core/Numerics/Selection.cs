using System.Numerics;

namespace TofCloud.Core.Numerics;

internal static class Selection
{
    /// <summary>Puts the value of a rank in its place, with none larger before it and none smaller after it (Hoare 1961).</summary>
    public static T Nth<T>(Span<T> values, int rank)
        where T : IComparisonOperators<T, T, bool>
    {
        for (int low = 0, high = values.Length - 1; low < high;)
        {
            T pivot = values[rank];
            int left = low, right = high;
            while (left <= right)
            {
                while (values[left] < pivot)
                {
                    left++;
                }

                while (values[right] > pivot)
                {
                    right--;
                }

                if (left <= right)
                {
                    (values[left], values[right]) = (values[right], values[left]);
                    left++;
                    right--;
                }
            }

            low = right < rank ? left : low;
            high = left > rank ? right : high;
        }

        return values[rank];
    }
}
