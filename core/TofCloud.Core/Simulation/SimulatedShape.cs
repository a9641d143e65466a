namespace TofCloud.Core.Simulation;

/// <summary>A line shape whose two sides each blend a Gaussian with a Lorentzian.</summary>
/// <param name="EarlyLorentzian">The Lorentzian's share before the apex, from 0 to 1.</param>
/// <param name="LateLorentzian">Its share after the apex.</param>
/// <param name="LateWidthShare">How much of the full width lies after the apex.</param>
internal sealed record SimulatedShape(double EarlyLorentzian, double LateLorentzian, double LateWidthShare = 0.5)
{
    private const double Ln2 = 0.6931471805599453;

    public static SimulatedShape Gaussian { get; } = new(0, 0);

    public static SimulatedShape Lorentzian { get; } = new(1, 1);

    /// <summary>The shape of the PBS II: a Gaussian rise and a Lorentzian tail.</summary>
    public static SimulatedShape HalfLorentzian { get; } = new(0, 1);

    /// <summary>How many full widths from the apex the shape is drawn: until it is below 1/40,000 of its height.</summary>
    public double ReachInWidths => EarlyLorentzian + LateLorentzian > 0 ? 200 : 4;

    /// <summary>The area of a peak of height 1 and full width 1.</summary>
    public double UnitArea => ((1 - LateWidthShare) * SideArea(EarlyLorentzian)) + (LateWidthShare * SideArea(LateLorentzian));

    /// <summary>1 at the apex, at a distance in full widths.</summary>
    public double At(double distanceInWidths)
    {
        (double halfWidth, double lorentzian) = distanceInWidths < 0
            ? (1 - LateWidthShare, EarlyLorentzian)
            : (LateWidthShare, LateLorentzian);
        double square = distanceInWidths * distanceInWidths / (halfWidth * halfWidth);
        double gaussian = square < 64 ? Math.Exp(-Ln2 * square) : 0;
        return (lorentzian / (1 + square)) + ((1 - lorentzian) * gaussian);
    }

    private static double SideArea(double lorentzian) => (lorentzian * Math.PI / 2) + ((1 - lorentzian) * Math.Sqrt(Math.PI / Ln2) / 2);
}
