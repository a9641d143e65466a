namespace TofCloud.Cli.Service.Client;

/// <summary>The role, subscription or setting that most likely stands behind each failure of <see cref="ServiceCheckup"/>.</summary>
internal static class CheckupRemedies
{
    public const string Health =
        "Check --url or TOFCLOUD_URL. On Azure, the code may not be deployed yet, or the host cannot start: it needs "
        + "version 4.1055 or later, and Storage Blob Data Owner on the storage account for the app's identity.";

    public const string Version = "Run infra/deploy.sh again, or update this tool.";

    public const string Token =
        "Use the administrator's token: DIR/admin.token for 'serve', or the file that infra/deploy.sh named. "
        + "On Azure, the setting TofCloud__FirstTokenHash must be that token's SHA-256.";

    public const string Storage =
        "The app cannot use its storage account. On Azure, check the settings AzureWebJobsStorage__*, and that the app's identity has "
        + "Storage Table Data Contributor and Storage Blob Data Owner; a new role takes minutes. For 'serve', check TOFCLOUD_STORAGE.";

    public const string Upload =
        "The app signs addresses with a user delegation key, for which its identity needs Storage Blob Data Owner on the whole account. "
        + "This computer must also be able to reach the account's blob endpoint.";

    public const string Trigger =
        "Check that the Event Grid subscription 'uploads' exists and has the app's current key (infra/deploy.sh makes it), that the "
        + "setting AzureWebJobs.ProcessUpload.Disabled is absent, and that the app's identity has Storage Queue Data Contributor.";

    public const string Run =
        "Durable Task needs Storage Queue Data Contributor and Storage Table Data Contributor for the app's identity. "
        + "A run also waits while as many others are active as TofCloud__ConcurrentRuns allows.";

    public const string Query = "The app's identity needs Storage Table Data Contributor on the whole account, since runs make tables.";

    public const string Download = "Signed addresses must allow reading, and this computer must reach the account's blob endpoint.";
}
