using BenchmarkDotNet.Attributes;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Baselines;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Fitting;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Learning;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;

namespace TofCloud.Benchmarks;

/// <summary>Signal processing and its kernels, on a simulated spectrum like a bacterium's: 21,000 samples and 90 peaks.</summary>
[MemoryDiagnoser]
public class SignalBenchmarks : IDisposable
{
    private const int Samples = 21_000;
    private const int Peaks = 90;
    private const float WidthSamples = 10;

    private readonly SignalSettings settings = new();
    private readonly ScratchBuffers kept = new();
    private readonly GroupFit fit;
    private readonly List<int> maxima = [];
    private readonly Spectrum spectrum;
    private readonly ConditionedTrace trace;
    private readonly Line tallest;

    public SignalBenchmarks()
    {
        fit = new GroupFit(kept);
        var random = new SeededRandom(1);
        var clock = new TimeAxis(20_000, 1);
        var instrument = new SimulatedInstrument(clock, Samples, new FlightLaw(450), WidthSamples) { Baseline = 2000, Noise = new(10) };
        (double, double) Ion(int _) => (random.Uniform(20_100, 40_000), 60 * Math.Pow(100, random.Uniform()));
        spectrum = instrument.Render([.. Enumerable.Range(0, Peaks).Select(Ion)], random);
        Record record = Record.From(GaplessGrid.Recover(spectrum), kept)!;
        trace =
            new ConditionedTrace(
                record, new WidthCurve(Trend.Constant(MathF.Log(WidthSamples)), Samples), Peaks, settings, fit.Equations, kept);
        int top = System.Numerics.Tensors.TensorPrimitives.IndexOfMax<float>(trace.Signal.Values);
        tallest = new Line(top, trace.Signal[top], BinGrid.PointsPerWidth);
    }

    public void Dispose()
    {
        kept.Dispose();
        GC.SuppressFinalize(this);
    }

    [Benchmark]
    public int WholeSpectrum() => SpectrumProcessor.Process(spectrum, settings).Peaks.Length;

    [Benchmark]
    public int SurveyWidths()
    {
        using var scratch = new ScratchBuffers();
        return WidthSurvey.FindAnchors(trace.Record, fit, scratch).Count;
    }

    [Benchmark]
    public float Resample()
    {
        using var scratch = new ScratchBuffers();
        return trace.Bins.Resample(trace.Record.Samples, scratch)[0];
    }

    [Benchmark]
    public float EstimateBaseline()
    {
        using var scratch = new ScratchBuffers();
        return Baseline.Estimate(trace.Signal, trace.Record, trace.Bins, trace.Levels,
            isBare: false, settings.Baseline, fit.Equations, scratch).Values[0];
    }

    [Benchmark]
    public float Filter()
    {
        using var scratch = new ScratchBuffers();
        return Correlation.Apply(trace.Signal, PeakFilter.Sensitive.Kernel, scratch)[0];
    }

    [Benchmark]
    public float[] MeasureNoise() => NoiseProfile.Measure(trace.Concavity, 1e-6f);

    [Benchmark]
    public void FindMaxima() => Correlation.FindMaxima(trace.Concavity, trace.Deviation, 4, maxima);

    [Benchmark]
    public bool FitOnePeak() =>
        fit.Run(trace.Signal, trace.Precision, [tallest], new FitRules(LineShape.Gaussian, 2, BinGrid.PointsPerWidth, 0.2f), steps: 3);
}
