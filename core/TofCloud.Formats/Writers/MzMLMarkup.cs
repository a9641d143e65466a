using System.Globalization;
using System.Text;
using System.Xml;
using TofCloud.Formats.Readers.MzML;

namespace TofCloud.Formats.Writers;

/// <summary>Writes mzML's elements and parameters, one to a line.</summary>
internal sealed class MzMLMarkup(Stream output) : IDisposable
{
    private const string Namespace = "http://psi.hupo.org/ms/mzml";

    private readonly XmlWriter xml = XmlWriter.Create(
        output, new XmlWriterSettings { Encoding = new UTF8Encoding(false), NewLineChars = "\n", WriteEndDocumentOnClose = false });

    /// <summary>The number of bytes so far, which is the offset of the next element.</summary>
    public long Offset
    {
        get
        {
            xml.Flush();
            return output.Position;
        }
    }

    public void Declare()
    {
        xml.WriteStartDocument();
        xml.WriteWhitespace("\n");
    }

    /// <summary>Opens an element. Attributes whose value is null are left out.</summary>
    public void Open(string name, params ReadOnlySpan<(string Name, object? Value)> attributes)
    {
        Start(name, attributes);
        xml.WriteWhitespace("\n");
    }

    /// <summary>Opens an element that ProteoWizard expects to name its schema.</summary>
    public void OpenRoot(string name, string schema, params ReadOnlySpan<(string Name, object? Value)> attributes)
    {
        Start(name, attributes);
        string location = $"{Namespace} http://psidev.info/files/ms/mzML/xsd/{schema}";
        xml.WriteAttributeString("xsi", "schemaLocation", "http://www.w3.org/2001/XMLSchema-instance", location);
        xml.WriteWhitespace("\n");
    }

    public void Close(int levels = 1)
    {
        for (int i = 0; i < levels; i++)
        {
            xml.WriteEndElement();
            xml.WriteWhitespace("\n");
        }
    }

    public void Empty(string name, params ReadOnlySpan<(string Name, object? Value)> attributes)
    {
        Start(name, attributes);
        Close();
    }

    /// <param name="text">Asked for once the opening tag has reached the stream.</param>
    public void Text(string name, Func<object> text, params ReadOnlySpan<(string Name, object? Value)> attributes)
    {
        Start(name, attributes);
        xml.WriteString("");
        xml.Flush();
        xml.WriteString(Format(text()));
        Close();
    }

    public void Base64(string name, ArraySegment<byte> bytes)
    {
        Start(name, []);
        xml.WriteBase64(bytes.Array!, bytes.Offset, bytes.Count);
        Close();
    }

    public void Parameter(Term term, object? value = null, Term? unit = null) => Empty(
        "cvParam",
        ("cvRef", VocabularyOf(term)),
        ("accession", term.Accession),
        ("name", term.Name),
        ("value", value ?? ""),
        ("unitCvRef", VocabularyOf(unit)),
        ("unitAccession", unit?.Accession),
        ("unitName", unit?.Name));

    public void UserParameter(Term term, double value) => Empty("userParam", ("name", term.Name), ("type", "xsd:double"), ("value", value));

    public void UserParameter(Term term, string value) => Empty("userParam", ("name", term.Name), ("value", value));

    public void ParameterIfKnown(Term term, object? value, Term? unit = null)
    {
        if (value is not null)
        {
            Parameter(term, value, unit);
        }
    }

    public void Dispose() => xml.Dispose();

    private static string? VocabularyOf(Term? term) => term?.Accession[..term.Accession.IndexOf(':', StringComparison.Ordinal)];

    /// <summary>Invariant text, in which letters that XML cannot hold have become blanks.</summary>
    private static string Format(object value) => value switch
    {
        string text when !text.AsSpan().ContainsAnyExceptInRange(' ', '~') => text,
        string text => string.Concat(
            text.EnumerateRunes().Select(rune => rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? " " : rune.ToString())),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private void Start(string name, ReadOnlySpan<(string Name, object? Value)> attributes)
    {
        xml.WriteStartElement(name, Namespace);
        foreach ((string attribute, object? value) in attributes)
        {
            if (value is not null)
            {
                xml.WriteAttributeString(attribute, Format(value));
            }
        }
    }
}
