using MathNet.Numerics.LinearAlgebra;
using TofCloud.Core.Numerics;
using Fit = MathNet.Numerics.Fit;

namespace TofCloud.Core.Peaks.Overloads;

/// <summary>Decaying ringing whose frequency changes linearly with time (Malyarenko et al. 2004, figure 1c).</summary>
/// <param name="Origin">The sample from which time counts.</param>
/// <param name="Decay">Per sample.</param>
/// <param name="Frequency">In radians per sample, at the origin.</param>
/// <param name="Sweep">The phase is <paramref name="Phase"/> + frequency × time + sweep × time².</param>
internal readonly record struct Chirp(int Origin, double Amplitude, double Decay, double Phase, double Frequency, double Sweep)
{
    private const int Unknowns = 5;
    private const int BackgroundTerms = 4;
    private const int StepsPerWindow = 3;
    private const double WindowGrowth = 1.6;
    private const double OutlierSigmas = 3;
    private const int LongestWindow = 20_000;

    /// <summary>A first guess, from turning points that start with a trough.</summary>
    public static Chirp Guess(Series samples, List<int> turns)
    {
        double[] times = [.. turns.Select(turn => (double)(turn - turns[0]))];
        double[] phase = Fit.Polynomial(times, [.. turns.Select((_, k) => Math.PI * (k + 1))], 2);
        (double logAmplitude, double slope) = Fit.Line(
            [.. times.Zip(times.Skip(1), (a, b) => (a + b) / 2)],
            [.. turns.Zip(turns.Skip(1), (a, b) => Math.Log(Math.Abs(samples[a] - samples[b]) / 2))]);
        return new Chirp(turns[0], Math.Exp(logAmplitude), -slope, phase[0], phase[1], phase[2]);
    }

    public double At(int sample)
    {
        double time = sample - Origin;
        return Amplitude * Math.Exp(-Decay * time) * Math.Cos(PhaseAt(time));
    }

    /// <summary>The sample by which the amplitude has fallen to a level, or the limit if that comes first.</summary>
    public int FadesAt(double level, int limit) =>
        Decay > 0 ? (int)Math.Clamp(Origin + (Math.Log(Amplitude / level) / Decay), Origin, limit) : limit;

    /// <summary>
    /// The robust least-squares chirp, on a cubic background. The window grows in stages so that the phase never slips by a turn.
    /// The misfit is the typical residual in the first window, and the noise that in the last.
    /// </summary>
    public (Chirp Chirp, double Misfit, double Noise) Refine(Series samples, int firstEnd, int limit)
    {
        Chirp chirp = this;
        double[] residuals;
        double noise;
        for (int length = firstEnd - Origin; ; length = Math.Min((int)(length * WindowGrowth), limit - Origin))
        {
            residuals = new double[length];
            noise = double.PositiveInfinity;
            for (int step = 0; step < StepsPerWindow; step++)
            {
                chirp = chirp.Step(samples, residuals, noise);
                noise = Typical(residuals);
            }

            if (!(chirp.Amplitude > 0 && noise > 0) || Origin + length >= chirp.FadesAt(noise, Math.Min(limit, Origin + LongestWindow)))
            {
                return (chirp, Typical(residuals.AsSpan(0, firstEnd - Origin)), noise);
            }
        }
    }

    private static double Typical(ReadOnlySpan<double> residuals)
    {
        float[] sizes = new float[residuals.Length];
        for (int i = 0; i < sizes.Length; i++)
        {
            sizes[i] = (float)Math.Abs(residuals[i]);
        }

        return (float)Robust.SigmaPerMad * Robust.Median(sizes);
    }

    private double PhaseAt(double time) => Phase + (time * (Frequency + (time * Sweep)));

    // One Gauss-Newton step, weighted by the residuals of the last, which it replaces.
    private Chirp Step(Series samples, double[] residuals, double noise)
    {
        const int Columns = Unknowns + BackgroundTerms;
        int length = residuals.Length;
        double[] normal = new double[Columns * Columns], right = new double[Columns], row = new double[Columns];
        for (int i = 0; i < length; i++)
        {
            double residual = Linearise(samples, i, length, row), weight = 1 / (1 + Math.Pow(residuals[i] / (OutlierSigmas * noise), 2));
            for (int j = 0; j < Columns; j++)
            {
                right[j] += weight * row[j] * residual;
                for (int k = 0; k < Columns; k++)
                {
                    normal[(j * Columns) + k] += weight * row[j] * row[k];
                }
            }
        }

        double[] step = [.. Matrix<double>.Build.Dense(Columns, Columns, normal).LU().Solve(Vector<double>.Build.Dense(right))];
        for (int i = 0; i < length; i++)
        {
            residuals[i] = Linearise(samples, i, length, row);
            for (int j = 0; j < Columns; j++)
            {
                residuals[i] -= row[j] * step[j];
            }
        }

        return new Chirp(
            Origin,
            Amplitude * Math.Exp(step[0]),
            Decay + (step[1] / length),
            Phase + step[2],
            Frequency + (step[3] / length),
            Sweep + (step[4] / length / length));
    }

    private double Linearise(Series samples, int time, int length, double[] row)
    {
        (double sin, double cos) = Math.SinCos(PhaseAt(time));
        double envelope = Amplitude * Math.Exp(-Decay * time), u = (double)time / length, value = envelope * cos, byPhase = -envelope * sin;
        ReadOnlySpan<double> derivatives = [value, -u * value, byPhase, u * byPhase, u * u * byPhase, 1, u, u * u, u * u * u];
        derivatives.CopyTo(row);
        return samples[Origin + time] - value;
    }
}
