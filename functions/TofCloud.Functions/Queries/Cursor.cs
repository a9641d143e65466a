using System.Buffers.Text;
using System.Text.Json;
using TofCloud.Functions.Common;

namespace TofCloud.Functions.Queries;

/// <summary>Where the next page begins. It grants nothing: the filter always comes from the request and its token.</summary>
/// <param name="Position">Which of the query's key ranges, or how many rows of a profile.</param>
/// <param name="Continuation">The table service's own token within that range.</param>
/// <param name="Skip">How many matching rows from there on have been given already.</param>
internal sealed record Cursor(int Run, int Position, string? Continuation, int Skip = 0)
{
    public static Cursor Parse(string text)
    {
        try
        {
            Cursor? cursor = JsonSerializer.Deserialize<Cursor>(Base64Url.DecodeFromChars(text));
            return cursor is { Position: >= 0, Skip: >= 0 } ? cursor : throw new FormatException();
        }
        catch (Exception wrong) when (wrong is FormatException or JsonException)
        {
            throw ServiceException.BadRequest("The cursor is damaged. Pass 'next' of the previous page exactly as it came.");
        }
    }

    public override string ToString() => Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(this));
}
