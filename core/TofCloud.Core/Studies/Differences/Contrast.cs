namespace TofCloud.Core.Studies.Differences;

/// <summary>One question of a comparison.</summary>
/// <param name="Terms">The weighted sum of coefficients that answers it.</param>
/// <param name="ScoreOfSample">1 and 0 for its two groups and NaN for others, or the quantity that is followed.</param>
internal sealed record Contrast(string Name, (int Column, double Value)[] Terms, Func<int, double> ScoreOfSample);

/// <summary>The design cannot answer the question. The message says why, and what would help.</summary>
internal sealed class UnanswerableException(string message) : Exception(message);
