using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Baselines;

/// <summary>A fitted physical baseline.</summary>
/// <param name="Misfit">The mean square, in standard deviations and with outliers capped, of what it leaves between the peaks.</param>
/// <param name="Curve">Gives its value in each block, but for the charge.</param>
internal sealed record BaselineFit(double Misfit, Func<double[]> Curve, LeakingCharge? Charge = null);

/// <summary>
/// Baselines with few constants, which cannot follow a hump of overlapping peaks: charge accumulation (Malyarenko et al. 2004),
/// and an exponential or a Gaussian on a pedestal.
/// </summary>
/// <param name="hopelessMisfit">Above this, a search that makes no headway is given up.</param>
/// <param name="isClose">Whether to follow a steep decay more closely.</param>
internal sealed class BaselineModels(
    BaselineBlocks blocks, BaselinePieces pieces, SweepEquations equations, double hopelessMisfit, bool isClose)
{
    private const int MostPieces = FloorRegression.Length;

    // Faster decays would follow the peaks themselves.
    private const double ShortestDecayBlocks = 4;
    private const double LongestDecayRecords = 4;
    private const double FarthestDecays = 2;
    private const int CoarseDecays = 6;
    private const int Refinements = 12;

    // The search ends when the misfit beside the best rate is within this factor of the best. Far-off neighbours may
    // lie on both sides of a narrow valley, so that counts only once they are this close, in the logarithm of the rate.
    private const double FlatMisfit = 1.25;
    private const double FineStep = 0.2;
    private const float LargestExponent = 25;
    private const int GaussianSteps = 8;

    private readonly float[] ones = [.. Enumerable.Repeat(1f, MostPieces)];
    private readonly float[] times = pieces.Times;
    private readonly float[] levels = pieces.Levels;
    private readonly float length = pieces.Samples;

    /// <summary>c + A exp(-t / tau).</summary>
    public BaselineFit Exponential()
    {
        float[] decay = new float[MostPieces], fitted = new float[2];
        double rate = Search(rate => Solve(levels, [ones, Fill(decay, rate, 0)], fitted));
        double misfit = Solve(levels, [ones, Fill(decay, rate, 0)], fitted);
        if (isClose && misfit < hopelessMisfit)
        {
            rate = Polish(rate, misfit);
            misfit = Solve(levels, [ones, Fill(decay, rate, 0)], fitted);
        }

        return new BaselineFit(misfit, () => Evaluate(rate, time => fitted[0] + (fitted[1] * Math.Exp(-rate * time))));
    }

    /// <summary>c + A exp(-p t - q t²).</summary>
    public BaselineFit Gaussian()
    {
        float[] bell = new float[MostPieces], byRate = new float[MostPieces], byBend = new float[MostPieces], fitted = new float[4];
        (double Rate, double Bend, double Misfit) best = (0, 1, double.PositiveInfinity);
        int top = Array.IndexOf(levels, levels.Max());
        foreach (double bend in (ReadOnlySpan<double>)[3, 15, 80])
        {
            best = Better(best, -2 * bend * times[top], bend);
        }

        for (int step = 0; step < GaussianSteps; step++)
        {
            Fill(bell, best.Rate, best.Bend);
            for (int i = 0; i < pieces.Count; i++)
            {
                (byRate[i], byBend[i]) = (-times[i] * bell[i], -times[i] * times[i] * bell[i]);
            }

            double before = best.Misfit;
            Solve(levels, [ones, bell, byRate, byBend], fitted);
            (double byRateStep, double byBendStep) = (fitted[2] / fitted[1], fitted[3] / fitted[1]);
            for (double share = 1; share > 0.2 && best.Misfit == before; share /= 2)
            {
                best = Better(best, best.Rate + (share * byRateStep), best.Bend + (share * byBendStep));
            }

            if (!(best.Misfit < 0.98 * before))
            {
                break;
            }
        }

        double misfit = Solve(levels, [ones, Fill(bell, best.Rate, best.Bend)], fitted);
        return new BaselineFit(misfit, () => Evaluate(best.Rate, time => fitted[0] + (fitted[1] * Bell(time, best.Rate, best.Bend))));

        (double, double, double) Better((double Rate, double Bend, double Misfit) known, double rate, double bend) =>
            bend >= 0 && Solve(levels, [ones, Fill(bell, rate, bend)], fitted) is var tried && tried < known.Misfit
                ? (rate, bend, tried)
                : known;
    }

    /// <summary>
    /// b[i] = (1 - a) d b[i-1] + a (y[i] - c). For a given (1 - a) d the baseline is linear in a, in the offset c, and in the
    /// charge from before the first sample, which is fitted because most files start after the matrix ions have arrived.
    /// </summary>
    public BaselineFit ChargeAccumulation(double? pinnedShare, double? pinnedDecay)
    {
        const double TypicalShare = 0.0007;
        float[] decay = new float[MostPieces], pooled = new float[MostPieces], target = new float[MostPieces], fitted = new float[3];
        double rate = 0;
        for (int round = 0; pinnedDecay is { } kept && round < 4; round++)
        {
            double share = pinnedShare ?? (round == 0 ? TypicalShare : Math.Clamp(fitted[2] * rate / length, 0, 0.5));
            Try(rate = -Math.Log((1 - share) * kept) * length);
        }

        rate = pinnedDecay is null ? Search(Try) : rate;
        double least = Try(rate);
        var charge = new LeakingCharge(rate / length, fitted[2]);
        return new BaselineFit(least, () => Evaluate(rate, time => fitted[0] + (fitted[1] * Math.Exp(-rate * time))), charge);

        // The third constant is a / (1 - (1 - a) d): the share of a lasting signal that ends up as baseline.
        double Try(double rate)
        {
            pieces.Integrate(rate / length, pooled);
            Fill(decay, rate, 0);
            if (pinnedShare is null && Solve(levels, [ones, decay, pooled], fitted) is var misfit && fitted[2] is >= 0 and < 0.95f)
            {
                return misfit;
            }

            fitted[2] = (float)((pinnedShare ?? 0) * length / rate);
            for (int i = 0; i < pieces.Count; i++)
            {
                target[i] = levels[i] - (fitted[2] * pooled[i]);
            }

            return Solve(target, [ones, decay], fitted);
        }
    }

    // A Gauss-Newton step. What a rough rate leaves has the very form of accumulated charge, and would be taken for it.
    private double Polish(double rate, double misfit)
    {
        float[] decay = Fill(new float[MostPieces], rate, 0), byRate = new float[MostPieces], fitted = new float[3];
        for (int i = 0; i < pieces.Count; i++)
        {
            byRate[i] = -times[i] * decay[i];
        }

        Solve(levels, [ones, decay, byRate], fitted);
        double stepped = rate + (fitted[2] / fitted[1]);
        return stepped > 0 && Solve(levels, [ones, Fill(decay, stepped, 0)], fitted) < misfit ? stepped : rate;
    }

    private static double TopOf(double rate, double bend) => bend > 0 ? Math.Clamp(-rate / (2 * bend), 0, 1) : 0;

    // Scaled to 1 at its highest point within the record.
    private static double Bell(double time, double rate, double bend)
    {
        double top = TopOf(rate, bend);
        return Math.Exp(Math.Clamp(((top - time) * rate) + (((top * top) - (time * time)) * bend), -LargestExponent, LargestExponent));
    }

    private float[] Fill(float[] column, double rate, double bend)
    {
        var top = Vector256.Create((float)TopOf(rate, bend));
        for (int i = 0; i < MostPieces; i += Vector256<float>.Count)
        {
            var time = Vector256.Create(times, i);
            Vector256<float> exponent = (top - time) * (Vector256.Create((float)rate) + ((top + time) * (float)bend));
            Vector256<float> halvings = Vector256.MaxNative(exponent * (-1 / Arithmetic.Ln2), Vector256<float>.Zero);
            Vector256<float> value = Arithmetic.HalfToThePower(halvings);

            // The mean of a steep decay over a piece lies above its value in the middle.
            Vector256<float> lift = Vector256.Create(pieces.TimeVariances, i) * (float)(isClose && bend == 0 ? 0.5 * rate * rate : 0);
            (value + (value * lift)).CopyTo(column, i);
        }

        return column;
    }

    // A decay that ends within the first piece is all extrapolation, so the curve levels off shortly before that piece's time.
    private double[] Evaluate(double rate, Func<double, double> model)
    {
        double earliest = rate > 0 ? times[0] - (FarthestDecays / rate) : 0;
        double[] curve = new double[blocks.Count];
        for (int block = 0; block < curve.Length; block++)
        {
            curve[block] = model(Math.Max(blocks.CentreOf(block) / length, earliest));
        }

        return curve;
    }

    // The decay rate, per record, with the least misfit: a coarse logarithmic grid, then ever closer neighbours.
    private double Search(Func<double, double> misfit)
    {
        double slowest = -Math.Log(LongestDecayRecords), fastest = Math.Log(Math.Max(1, blocks.Count / ShortestDecayBlocks));
        double step = (fastest - slowest) / (CoarseDecays - 1);
        (double LogRate, double Misfit) best = (slowest, double.PositiveInfinity);
        for (int k = 0; k < CoarseDecays; k++)
        {
            Try(slowest + (k * step));
        }

        for (int k = 0; k < Refinements; k++)
        {
            step /= 2;
            (double centre, double before) = best;
            double slower = Try(Math.Max(slowest, centre - step));
            double faster = slower < before ? before : Try(Math.Min(fastest, centre + step));
            if ((step < FineStep || best.Misfit > hopelessMisfit) && Math.Max(before, Math.Max(slower, faster)) < FlatMisfit * best.Misfit)
            {
                break;
            }
        }

        return Math.Exp(best.LogRate);

        double Try(double logRate)
        {
            double tried = misfit(Math.Exp(logRate));
            best = tried < best.Misfit ? (logRate, tried) : best;
            return tried;
        }
    }

    private double Solve(float[] target, ReadOnlySpan<float[]> columns, float[] fitted) =>
        FloorRegression.Solve(equations, target, pieces.Precisions, columns, fitted) / Math.Max(1, pieces.Count - columns.Length - 1);
}
