using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;

namespace TofCloud.Functions.Access;

/// <param name="Lab">The laboratory to which the caller is limited; null for the other roles.</param>
internal sealed record Caller(TokenRole Role, string? Lab)
{
    public void MustAdminister() => Must(Role == TokenRole.Admin, "an administrator's token");

    public void MustReadAll() => Must(Role is TokenRole.Admin or TokenRole.Reader, "a reader's or an administrator's token");

    public void MustWrite(string lab) =>
        Must(Role == TokenRole.Admin || Lab == lab, $"an administrator's token or one of the laboratory '{lab}'");

    public bool MayRead(string lab) => Lab is null || Lab == lab;

    /// <summary>The laboratory to which a query is limited: the one asked for, or else the caller's own.</summary>
    public string? Narrow(string? lab)
    {
        Must(lab is null || MayRead(lab), "a reader's or an administrator's token, or one of that laboratory");
        return lab ?? Lab;
    }

    private static void Must(bool isAllowed, string needed)
    {
        if (!isAllowed)
        {
            throw ServiceException.Forbidden($"This needs {needed}.");
        }
    }
}
