namespace TofCloud.Core.Peaks.Fitting;

/// <summary>A place among the raw samples, and its standard deviation in samples.</summary>
internal readonly record struct SampleApex(double Sample, double Sigma);
