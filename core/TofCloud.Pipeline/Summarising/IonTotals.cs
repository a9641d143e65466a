namespace TofCloud.Pipeline.Summarising;

/// <summary>Over all survey spectra: their peaks, those that were given a parent, and as many as chance would give one.</summary>
internal readonly record struct IonTotals(long Peaks, long Assigned, double Chance);
