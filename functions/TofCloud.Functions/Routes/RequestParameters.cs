using System.Globalization;
using Microsoft.AspNetCore.Http;
using TofCloud.Core.Spectra;
using TofCloud.Functions.Common;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Routes;

/// <summary>Reads route and query parameters, and says what is wrong with them.</summary>
internal static class RequestParameters
{
    public static string? Text(this HttpRequest request, string name) => request.Query[name] is [{ Length: > 0 } text, ..] ? text : null;

    /// <summary>A misspelt filter must not pass in silence, or all rows would come back as if they matched.</summary>
    public static void RequireOnly(this HttpRequest request, IReadOnlyList<string> known)
    {
        if (request.Query.Keys.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            string takes = known.Count == 0 ? "none" : string.Join(", ", known);
            throw ServiceException.BadRequest($"This route has no parameter '{Names.Printable(unknown)}'. It takes {takes}.");
        }
    }

    public static string Required(this HttpRequest request, string name) =>
        request.Text(name) ?? throw ServiceException.BadRequest($"The parameter '{name}' is missing.");

    public static int? Number(this HttpRequest request, string name) => request.Text(name) is { } text ? Number(name, text) : null;

    public static int Number(string name, string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? number
            : throw ServiceException.BadRequest($"'{name}' is '{Names.Printable(text)}', but must be a whole number.");

    public static double? Mz(this HttpRequest request, string name) => request.Text(name) switch
    {
        null => null,
        string text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double mz)
            && double.IsFinite(mz) => mz,
        string text => throw ServiceException.BadRequest($"'{name}' is '{Names.Printable(text)}', but must be a number such as 4364.5."),
    };

    public static Tolerance Tolerance(this HttpRequest request, string name, string usual)
    {
        try
        {
            return Core.Spectra.Tolerance.Parse(request.Text(name) ?? usual);
        }
        catch (FormatException wrong)
        {
            throw ServiceException.BadRequest(Names.Printable(wrong.Message));
        }
    }

    /// <returns>Null when the parameter is absent.</returns>
    public static string? OneOf(this HttpRequest request, string name, params string[] choices) => request.Text(name) switch
    {
        string text when !choices.Contains(text) =>
            throw ServiceException.BadRequest($"'{name}' is '{Names.Printable(text)}', but must be one of {string.Join(", ", choices)}."),
        var text => text,
    };
}
