namespace TofCloud.Pipeline.Cataloguing;

/// <summary>Orders paths as people count, <c>scan=2</c> before <c>scan=10</c>, and the same in every locale.</summary>
internal static class PathOrder
{
    public static int Compare(string first, string second)
    {
        int shared = first.AsSpan().CommonPrefixLength(second);
        while (shared > 0 && char.IsAsciiDigit(first[shared - 1]))
        {
            shared--;
        }

        ReadOnlySpan<char> left = first.AsSpan(shared);
        ReadOnlySpan<char> right = second.AsSpan(shared);
        ReadOnlySpan<char> leftDigits = LeadingDigits(left);
        ReadOnlySpan<char> rightDigits = LeadingDigits(right);
        if (leftDigits.IsEmpty || rightDigits.IsEmpty)
        {
            return left.SequenceCompareTo(right);
        }

        ReadOnlySpan<char> leftNumber = leftDigits.TrimStart('0');
        ReadOnlySpan<char> rightNumber = rightDigits.TrimStart('0');
        int order = leftNumber.Length != rightNumber.Length
            ? leftNumber.Length - rightNumber.Length
            : leftNumber.SequenceCompareTo(rightNumber);
        if (order == 0)
        {
            order = leftDigits.Length - rightDigits.Length;
        }

        return order != 0 ? order : left.SequenceCompareTo(right);
    }

    private static ReadOnlySpan<char> LeadingDigits(ReadOnlySpan<char> text) =>
        text.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? text[..end] : text;
}
