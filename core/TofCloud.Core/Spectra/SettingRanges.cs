using System.ComponentModel.DataAnnotations;

namespace TofCloud.Core.Spectra;

/// <summary>Holds settings that a program made to the ranges that their properties declare.</summary>
internal static class SettingRanges
{
    /// <exception cref="ArgumentException">A setting is outside its range.</exception>
    public static void Require(ReadOnlySpan<object> settings)
    {
        List<ValidationResult> faults = [];
        foreach (object section in settings)
        {
            if (!Validator.TryValidateObject(section, new ValidationContext(section), faults, validateAllProperties: true))
            {
                throw new ArgumentException(faults[0].ErrorMessage, nameof(settings));
            }
        }
    }
}
