namespace TofCloud.Core.Spectra;

/// <summary>
/// How a spectrum was recorded. One molecule has another m/z in each mode (by two protons, or as average against
/// monoisotopic mass), so spectra of different modes are never aligned, averaged or counted together.
/// </summary>
[Flags]
internal enum IonMode
{
    PositiveLinear = 0,
    Negative = 1,
    Reflector = 2,
}

internal static class IonModes
{
    /// <summary>Such as "negative" or "positive, reflector": only the respects in which <paramref name="modes"/> differ.</summary>
    public static string NameAmong(this IonMode mode, IEnumerable<IonMode> modes)
    {
        IonMode differing = modes.Aggregate(default(IonMode), (all, other) => all | (other ^ mode));
        string? polarity = !differing.HasFlag(IonMode.Negative) ? null : mode.HasFlag(IonMode.Negative) ? "negative" : "positive";
        string? analyser = !differing.HasFlag(IonMode.Reflector) ? null : mode.HasFlag(IonMode.Reflector) ? "reflector" : "linear";
        return string.Join(", ", new[] { polarity, analyser }.OfType<string>());
    }
}
