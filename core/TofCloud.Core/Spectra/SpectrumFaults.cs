namespace TofCloud.Core.Spectra;

/// <summary>Reasons to look at a spectrum before trusting it.</summary>
[Flags]
public enum SpectrumFaults
{
    /// <summary>Nothing is wrong.</summary>
    None = 0,

    /// <summary>It holds no signal.</summary>
    Empty = 1,

    /// <summary>The converter clipped.</summary>
    Saturated = 2,

    /// <summary>The detector rang after an overload.</summary>
    Ringing = 4,

    /// <summary>Trigger jitter doubled every peak.</summary>
    Split = 8,

    /// <summary>It shares too few peaks with the dataset to be aligned.</summary>
    Unaligned = 16,

    /// <summary>It fits the dataset much worse than the others do.</summary>
    Outlier = 32,

    /// <summary>The dataset holds the same points under another path.</summary>
    Duplicate = 64,

    /// <summary>Its file is cut off, so the masses beyond the cut are missing.</summary>
    Truncated = 128,

    /// <summary>It disagrees with the other replicates of its sample.</summary>
    Discordant = 256,
}
