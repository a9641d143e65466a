using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Fitting;

/// <summary>A fitted line as it lay in the raw samples, before its bins blurred it.</summary>
/// <param name="Width">In samples.</param>
internal readonly record struct SampleLine(double Apex, double Height, double Width, LineShape Shape)
{
    public static SampleLine Of(in Line line, LineModel model)
    {
        double bin = model.Bins.BinAt(line.Point), widthPoints = BinGrid.WidthBeforeBinning(line.Width, bin);
        double height = line.Height * line.Width / widthPoints;
        return new SampleLine(model.Bins.SampleAt(line.Point), height, widthPoints * bin, model.Shape.At(line.Origin));
    }

    public double At(double sample) => Height * Shape.At((sample - Apex) / Width);
}
