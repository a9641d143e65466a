using System.Net;

namespace TofCloud.Functions.Common;

/// <summary>A refusal whose message is meant for the user. Trying again would not help.</summary>
internal sealed class ServiceException(HttpStatusCode status, string message) : Exception(message)
{
    public HttpStatusCode Status { get; } = status;

    public static ServiceException BadRequest(string message) => new(HttpStatusCode.BadRequest, message);

    public static ServiceException Forbidden(string message) => new(HttpStatusCode.Forbidden, message);

    public static ServiceException NotFound(string message) => new(HttpStatusCode.NotFound, message);

    public static ServiceException Conflict(string message) => new(HttpStatusCode.Conflict, message);
}
