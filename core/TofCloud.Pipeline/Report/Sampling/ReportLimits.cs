namespace TofCloud.Pipeline.Report.Sampling;

/// <summary>The most that a report shows of each thing, which bounds its size, its cost and the browser's.</summary>
internal sealed record ReportLimits(int Divisor = 1)
{
    public int PlottedSpectra => Of(1500);

    public int ComponentSpectra => Of(500);

    public int GelSpectra => Of(120);

    /// <summary>Shared by the spectra of the gel view.</summary>
    public int TracePoints => Of(900_000);

    /// <summary>Shared by the raw spectra of one chart.</summary>
    public int RawPoints => Of(150_000);

    /// <summary>In each raw spectrum.</summary>
    public int Peaks => Of(2000);

    public int Features => Of(3000);

    /// <summary>Those that can be searched for, and that the plate maps show.</summary>
    public int ListedSpectra => Of(8000);

    /// <summary>Of the matrix, for looking up a feature.</summary>
    public int Cells => Of(450_000);

    /// <summary>In each trace.</summary>
    public int FittedPeaks => Of(300);

    /// <summary>Shared by the contrasts of the volcano plot.</summary>
    public int Tests => Of(12_000);

    public int TableRows => Of(200);

    /// <summary>For failures, and again for each flag.</summary>
    public int ListedFiles => Of(1000);

    public bool IsSmallest => Divisor >= 32;

    public ReportLimits Halved() => new(2 * Divisor);

    private int Of(int most) => most / Divisor;
}
