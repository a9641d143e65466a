using MathNet.Numerics.LinearAlgebra;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Calibration;

/// <summary>An ion of known m/z, and where it was measured. Sigma and width are shares of the mass.</summary>
internal readonly record struct CalibrationPoint(double MzOrNs, double Mz, double RelativeSigma, double RelativeFwhm);

/// <summary>A calibration law fitted to landmarks, with the error of each.</summary>
/// <param name="LeaveOneOutPpm">Each landmark's error under the same law fitted to the others; NaN when they are too few.</param>
internal sealed record LawFit(CalibrationLaw Law, MassMap Map, double[] ResidualPpm, double[] LeaveOneOutPpm)
{
    private const int Reweightings = 4;

    // No landmark counts as better than this share of its width, however tall it is.
    private const double MinMisfitInWidths = 0.002;
    private const double OutlierSigmas = 2.5;

    // A law with more terms has to lower the leave-one-out error by this factor.
    private const double RequiredGain = 0.85;

    // Landmarks that span less than this factor in mass cannot tell a delay from a scale error.
    private const double MinSpanForDelay = 1.1;

    private static readonly CalibrationLaw[] SimplestFirst =
        [CalibrationLaw.Scale, CalibrationLaw.Linear, CalibrationLaw.Curved, CalibrationLaw.Quadratic, CalibrationLaw.Piecewise];

    /// <summary>Null when the points give no rising law.</summary>
    public static LawFit? Of(IReadOnlyList<CalibrationPoint> points, bool isFromTime, CalibrationSettings settings)
    {
        if (settings.Law != CalibrationLaw.Auto && Of(settings.Law, points, isFromTime, settings.PiecewiseMz) is { } chosen)
        {
            return chosen;
        }

        LawFit? best = null;
        foreach (CalibrationLaw law in SimplestFirst)
        {
            // A delay is part of every real flight law, so the linear law needs no proof.
            if (Of(law, points, isFromTime, settings.PiecewiseMz) is { } fit
                && (best is null || law == CalibrationLaw.Linear || fit.ErrorInWidths(points) < RequiredGain * best.ErrorInWidths(points)))
            {
                best = fit;
            }
        }

        return best;
    }

    private static LawFit? Of(CalibrationLaw law, IReadOnlyList<CalibrationPoint> points, bool isFromTime, double piecewiseMz)
    {
        if (Solve(law, points, isFromTime, piecewiseMz) is not { } mzAt
            || MassMap.Of(isFromTime, points.Min(point => point.MzOrNs), points.Max(point => point.MzOrNs), mzAt) is not { } map)
        {
            return null;
        }

        double LeftOut(CalibrationPoint point, int index) =>
            Solve(law, [.. points.Where((_, other) => other != index)], isFromTime, piecewiseMz) is { } without
                ? Ppm(without(point.MzOrNs), point)
                : double.NaN;

        return new LawFit(law, map, [.. points.Select(point => Ppm(map.MzAt(point.MzOrNs), point))], [.. points.Select(LeftOut)]);
    }

    /// <summary>Robust weighted least squares. Beyond the points, the law goes on along its tangent, as its table will.</summary>
    private static Func<double, double>? Solve(
        CalibrationLaw law, IReadOnlyList<CalibrationPoint> points, bool isFromTime, double piecewiseMz)
    {
        if (!IsDetermined(law, points, piecewiseMz))
        {
            return null;
        }

        // In units of the heaviest landmark, which keeps the equations well conditioned.
        CalibrationPoint unit = points.MaxBy(point => point.Mz);
        double FlightOf(double place) => isFromTime ? place / unit.MzOrNs : Math.Sqrt(place / unit.MzOrNs);
        double[] flights = [.. points.Select(point => FlightOf(point.MzOrNs))];
        double knee = Math.Sqrt(piecewiseMz / unit.Mz), power = law is CalibrationLaw.Quadratic or CalibrationLaw.Piecewise ? 1 : 0.5;
        double[] targets = [.. points.Select(point => Math.Pow(point.Mz / unit.Mz, power))];
        Matrix<double> design = Matrix<double>.Build.DenseOfRowArrays(flights.Select(flight => Terms(law, flight, knee)));

        double[] errors = new double[points.Count], terms = [];
        for (int pass = 0; pass < Reweightings; pass++)
        {
            double medianErrorInWidths = errors.Select((error, i) => error / points[i].RelativeFwhm).MedianOfFinite();
            double misfitInWidths = Math.Max(MinMisfitInWidths, Robust.SigmaPerMad * medianErrorInWidths);
            double SigmaOf(CalibrationPoint point) => double.Hypot(point.RelativeSigma, misfitInWidths * point.RelativeFwhm);
            double[] weights = [.. points.Select((point, i) => 1 / (targets[i] * Math.Max(SigmaOf(point), errors[i] / OutlierSigmas)))];
            var weightedTargets = Vector<double>.Build.Dense(points.Count, i => targets[i] * weights[i]);
            Vector<double> solution = design.MapIndexed((row, _, value) => value * weights[row]).QR().Solve(weightedTargets);
            errors = [.. (design * solution).Select((fitted, i) => Math.Abs((fitted / targets[i]) - 1) / power)];
            terms = [.. solution];
        }

        (double first, double last) = (flights.Min(), flights.Max());
        double RootAt(double flight) => Math.Pow(Terms(law, flight, knee).Zip(terms, (a, b) => a * b).Sum(), 0.5 / power);
        return place =>
        {
            const double Step = 1e-5;
            double flight = FlightOf(place), inside = Math.Clamp(flight, first, last);
            double root = RootAt(inside) + ((flight - inside) * (RootAt(inside + Step) - RootAt(inside - Step)) / (2 * Step));
            return unit.Mz * root * root;
        };
    }

    private static bool IsDetermined(CalibrationLaw law, IReadOnlyList<CalibrationPoint> points, double piecewiseMz) =>
        points.DistinctBy(point => point.MzOrNs).Count() >= Terms(law, 1, 1).Length
        && (law == CalibrationLaw.Scale || points.Max(point => point.Mz) > MinSpanForDelay * points.Min(point => point.Mz))
        && (law != CalibrationLaw.Piecewise
            || (points.Count(point => point.Mz < piecewiseMz) is int low && Math.Min(low, points.Count - low) >= 3));

    private static double[] Terms(CalibrationLaw law, double flight, double knee) => law switch
    {
        CalibrationLaw.Scale => [flight],
        CalibrationLaw.Linear => [1, flight],
        CalibrationLaw.Piecewise => [1, flight, flight * flight, Math.Max(flight - knee, 0), Math.Pow(Math.Max(flight - knee, 0), 2)],
        _ => [1, flight, flight * flight],
    };

    private static double Ppm(double mz, CalibrationPoint point) => 1e6 * ((mz / point.Mz) - 1);

    private double ErrorInWidths(IReadOnlyList<CalibrationPoint> points) =>
        LeaveOneOutPpm.Select((ppm, i) => Math.Abs(ppm) / points[i].RelativeFwhm).Average();
}
