using System.Runtime.Versioning;
using TofCloud.Functions.Access;
using TofCloud.Worker.Tests.Hosting;

namespace TofCloud.Worker.Tests.Deployment;

/// <summary>Runs deploy.sh with stand-ins for every program that would reach out or take long.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class DeployScriptTests : IDisposable
{
    // Notes its call, fails as often as FAIL_TIMES says if the call contains FAIL_ON, and otherwise gives what the script needs.
    private const string StandIn = """
        #!/usr/bin/env bash
        call="$(basename "$0") $*"
        echo "$call" >>"$HOME/calls"
        if [[ -n $FAIL_ON && $call == *"$FAIL_ON"* ]] && (($(grep -cF -- "$FAIL_ON" "$HOME/calls") <= FAIL_TIMES)); then exit 1; fi
        if [[ $call =~ outputs\.([A-Za-z]+)\.value ]]; then echo "<${BASH_REMATCH[1]}>"; fi
        if [[ $call =~ ^dotnet\ publish.*--output\ ([^ ]+) ]]; then mkdir -p "${BASH_REMATCH[1]}"; fi
        """;

    private readonly TempFolder home = new();

    public DeployScriptTests()
    {
        foreach (string program in new[] { "az", "dotnet", "curl", "zip", "sleep" })
        {
            File.SetUnixFileMode(home.Write($"bin/{program}", StandIn), UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }
    }

    private string TokenFile => home.PathOf(".config/tofcloud/rg.token");

    private string[] Calls => [.. File.ReadAllLines(home.PathOf("calls")).Where(call => !call.Contains("deployment group show"))];

    public void Dispose() => home.Dispose();

    [LinuxFact]
    public async Task It_deploys_infrastructure_code_and_subscription_in_that_order_and_ends_with_doctor()
    {
        Tool deploy = await DeployAsync();

        Assert.True(deploy.ExitCode == 0, deploy.Error);
        string token = File.ReadAllText(TokenFile).Trim();
        string[] expected =
        [
            "^dotnet publish .*/functions --configuration Release --runtime linux-x64 --no-self-contained ",
            @"^zip -qr \.\./app.zip \.$",
            "^az group create --name rg --location westeurope ",
            $"^az deployment group create --resource-group rg .*/main.bicep --parameters firstTokenHash={TokenStore.HashOf(token)} a=1 ",
            "^az functionapp deployment source config-zip --resource-group rg --name <appName> --src .*/app.zip ",
            "^curl --fail .* <url>/api/health$",
            "^az deployment group create .*/events.bicep --parameters appName=<appName> storageAccountName=<storageAccountName> "
                + "eventTopicName=<eventTopicName> ",
            $"^dotnet run --project .*/cli .* -- doctor --url <url> --token-file {TokenFile}",
        ];
        Assert.Equal(expected.Length, Calls.Length);
        Assert.All(expected.Zip(Calls), pair => Assert.Matches(pair.First, pair.Second));
        Assert.DoesNotContain(token, string.Concat(Calls.Append(deploy.Output).Append(deploy.Error)));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(TokenFile));
    }

    [LinuxFact]
    public async Task It_waits_for_roles_and_keys_and_an_update_keeps_the_token()
    {
        string token = TokenStore.NewToken();
        home.Write(".config/tofcloud/rg.token", token + "\n");

        Tool deploy = await DeployAsync(failOn: "events.bicep", times: 2);

        Assert.True(deploy.ExitCode == 0, deploy.Error);
        Assert.Equal(3, Calls.Count(call => call.Contains("events.bicep")));
        Assert.Contains(Calls, call => call.Contains(TokenStore.HashOf(token)));
    }

    [LinuxFact]
    public async Task It_stops_at_a_template_that_fails_and_fails_when_doctor_does()
    {
        Assert.NotEqual(0, (await DeployAsync(failOn: "main.bicep", times: 99)).ExitCode);
        Assert.Contains("main.bicep", Calls[^1]);

        Tool sick = await DeployAsync(failOn: "doctor", times: 99);

        Assert.NotEqual(0, sick.ExitCode);
        Assert.Contains("TOFCLOUD_URL=", sick.Output);
    }

    private Task<Tool> DeployAsync(string failOn = "", int times = 0) => Shell.RunAsync(
        "infra/deploy.sh",
        ["rg", "westeurope", "a=1"],
        ("PATH", $"{home.PathOf("bin")}:{Environment.GetEnvironmentVariable("PATH")}"),
        ("HOME", home.Root),
        ("TOFCLOUD_TOKEN_FILE", ""),
        ("FAIL_ON", failOn),
        ("FAIL_TIMES", $"{times}"));
}
