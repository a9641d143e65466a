namespace TofCloud.Pipeline;

/// <summary>A study cannot start: an input is missing, or its settings, sheet, calibrants or reference cannot be used.</summary>
public sealed class StudyException : Exception
{
    internal StudyException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }

    /// <summary>Reads something that the user named.</summary>
    internal static T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or FormatException or IOException or UnauthorizedAccessException)
        {
            throw new StudyException(error.Message, error);
        }
    }
}
