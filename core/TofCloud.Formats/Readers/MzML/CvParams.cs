using System.Buffers;
using System.Text.RegularExpressions;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Xml;

namespace TofCloud.Formats.Readers.MzML;

internal sealed record CvParam(string Accession, string? Name, string? Value, string? Unit);

/// <summary>The <c>cvParam</c>s of one element, with those of the groups that it refers to.</summary>
internal sealed partial class CvParams
{
    // An element has some dozen; the bound keeps a hostile file from filling memory.
    private const int MostParameters = 4096;

    private static readonly SearchValues<string> LabelWords =
        SearchValues.Create(["spot", "plate", "target"], StringComparison.OrdinalIgnoreCase);

    private readonly List<CvParam> all = [];

    public IReadOnlyList<CvParam> All => all;

    public CvParam? this[Term term]
    {
        get
        {
            foreach (CvParam parameter in all)
            {
                if (parameter.Accession == term.Accession)
                {
                    return parameter;
                }
            }

            return null;
        }
    }

    public bool? IsReflectorMode => Has(Terms.ReflectronOn) ? true
        : Has(Terms.ReflectronOff) ? false
        : this[Terms.AnalyserMode]?.Value switch { "reflector" => true, "linear" => false, _ => null };

    /// <summary>The name of the spot, plate or target. Converters spell it freely, such as "maldi spot identifier".</summary>
    public string? Label(string thing) => Labels.NullIfBlank(all.Find(parameter => ThingNamedBy(parameter.Name) == thing)?.Value);

    public bool Has(Term term) => this[term] is not null;

    public double? Number(Term term) => Numbers.Parse(this[term]?.Value);

    /// <summary>Takes in the current element, if it is a parameter or refers to a group of them.</summary>
    public void Collect(XmlSource xml, IReadOnlyDictionary<string, CvParams> groups)
    {
        if (xml.Name == "cvParam" && xml["accession"] is { } accession)
        {
            all.Add(new CvParam(accession.Trim(), xml["name"], xml["value"], xml["unitAccession"]));
        }
        else if (xml.Name == "userParam" && xml["name"] is { } name && IsUsed(name))
        {
            all.Add(new CvParam(name, name, xml["value"], null));
        }
        else if (xml.Name == "referenceableParamGroupRef" && groups.TryGetValue(xml["ref"] ?? "", out CvParams? group))
        {
            all.AddRange(group.all);
        }

        if (all.Count > MostParameters)
        {
            throw Refusal.Of($"An element has more than {MostParameters} parameters.", ReadFaults.CopyAgain);
        }
    }

    /// <summary>Reads all parameters at any level within the current element.</summary>
    public static CvParams Within(XmlSource xml, IReadOnlyDictionary<string, CvParams> groups)
    {
        CvParams parameters = new();
        for (int depth = xml.Depth; xml.NextWithin(depth);)
        {
            parameters.Collect(xml, groups);
        }

        return parameters;
    }

    private static bool IsUsed(string name) => name.StartsWith("TofCloud ", StringComparison.Ordinal) || ThingNamedBy(name) is not null;

    private static string? ThingNamedBy(string? name)
    {
        bool mayName = name is not null && name.AsSpan().ContainsAny(LabelWords);
        return mayName && LabelName().Match(name!) is { Success: true } match ? match.Groups[1].Value.ToLowerInvariant() : null;
    }

    [GeneratedRegex(
        @"^(?:maldi[ _]?)?(?:target[ _])?(spot|plate|target)[ _]?(?:id|identifier|name|position)?$", RegexOptions.IgnoreCase, "")]
    private static partial Regex LabelName();
}
