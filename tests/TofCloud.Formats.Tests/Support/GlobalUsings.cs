global using TofCloud.Core.Spectra;
global using TofCloud.Formats.Reading;
global using TofCloud.Formats.Tests.Support;
global using static TofCloud.Formats.Tests.Support.Examples;
global using static TofCloud.Formats.Tests.Support.Files;
