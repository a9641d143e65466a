namespace TofCloud.Core.Fragments;

/// <summary>The full width at half height of an MS/MS peak, as a straight line in m/z.</summary>
internal readonly record struct FragmentWidth(double Slope, double InterceptDa)
{
    /// <summary>Equation 1 of the paper, which describes its authors' Q-TOF.</summary>
    public static FragmentWidth Published { get; } = new(1.19e-4, 0.00563);

    public double FwhmAt(double mz) => (Slope * mz) + InterceptDa;
}
