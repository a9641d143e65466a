using System.Globalization;
using BenchmarkDotNet.Running;
using TofCloud.Benchmarks.Cloud;
using TofCloud.Benchmarks.Processes;

if (args is ["processes", string tool, string peerScript, string data, string scratch, .. string[] cases])
{
    new ProcessCases(tool, peerScript, data, scratch).Run(cases is [] ? ["compare", "accuracy"] : cases);
}
else if (args is ["cloud" or "add-one", _, _, _, string spectra, ..])
{
    var cloud = new CloudCase(tool: args[1], data: args[2], scratch: args[3], isRelease: args is [.., "release"]);
    int count = int.Parse(spectra, CultureInfo.InvariantCulture);
    await (args[0] == "cloud" ? cloud.RunAsync(count) : cloud.AddOneAsync(count));
}
else if (args is ["search", _, _, _, ..])
{
    await new SearchCase(tool: args[1], scratch: args[3]).RunAsync(data: args[2], results: args.ElementAtOrDefault(4));
}
else if (args is ["large", _, _, string many])
{
    int count = int.Parse(many, CultureInfo.InvariantCulture);
    await ListingMemory.PrintAsync(count);
    using var run = new LargeRun(data: args[1], scratch: args[2]);
    await run.RunAsync(count);
}
else
{
    BenchmarkSwitcher.FromAssembly(typeof(ProcessCases).Assembly).Run(args);
}
