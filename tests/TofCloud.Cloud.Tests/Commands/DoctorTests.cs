using System.Text.Json.Nodes;
using TofCloud.Functions.Access;

namespace TofCloud.Cloud.Tests.Commands;

/// <summary>The failures. <see cref="ToolTests"/> has the command pass against <c>serve</c>.</summary>
public sealed class DoctorTests
{
    [Fact]
    public async Task It_names_the_cause_when_the_trigger_is_off_the_token_is_wrong_or_storage_is_gone()
    {
        await using TestService service = await TestService.StartAsync();
        async Task<(string Check, string Advice)> FailureAsync(string token)
        {
            Tool doctor = await service.CallAsAsync(token, "doctor", "--wait-seconds", "1", "--json");
            Assert.Equal(1, doctor.ExitCode);
            JsonNode failed = Assert.Single(JsonNode.Parse(doctor.Output)["checks"].AsArray(), check => !(bool)check["passed"]);
            return ((string)failed["check"], $"{failed["detail"]} {failed["remedy"]}");
        }

        (string check, string advice) = await FailureAsync(service.AdminToken);
        Assert.Equal("trigger", check);
        Assert.Contains("Event Grid subscription 'uploads'", advice);
        Assert.Empty(await service.Storage.Uploads.GetBlobsAsync().ToListAsync());

        (check, advice) = await FailureAsync(TokenStore.NewToken());
        Assert.Equal("token", check);
        Assert.Contains("TofCloud__FirstTokenHash", advice);
        (check, advice) = await FailureAsync((await service.CallAsync("token", "create", "--role", "reader")).Output);
        Assert.Equal("token", check);
        Assert.Contains("the role 'reader'", advice);

        await service.StopStorageAsync();
        (check, advice) = await FailureAsync(service.AdminToken);
        Assert.Equal("storage", check);
        Assert.Contains("Storage Table Data Contributor", advice);
    }
}
