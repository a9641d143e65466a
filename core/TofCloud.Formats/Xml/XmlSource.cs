using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Xml;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Xml;

/// <summary>Streams XML in bounded memory, without DTDs, and reports its faults in the user's terms.</summary>
internal sealed class XmlSource : IDisposable
{
    private const int ChunkLength = 16 * 1024;

    // Interleaved pairs of doubles in base64, with room for line breaks.
    private const int LongestArrayText = ReadLimits.Points * 22;

    private readonly MeteredStream metered;
    private readonly XmlReader reader;
    private readonly PooledBuffer<byte> text = new();
    private readonly char[] chunk = ArrayPool<char>.Shared.Rent(ChunkLength);
    private readonly ArrayBypass bypass;
    private readonly string arrayElement;
    private readonly bool hasDocumentType;
    private long arraysMet;
    private int idleNodes;

    /// <param name="arrayElement">The name of the elements whose text is long.</param>
    public XmlSource(PeekedStream content, string arrayElement)
    {
        this.arrayElement = arrayElement;
        hasDocumentType = TextEncodings.ToUtf8(content.Head).IndexOf("<!DOCTYPE"u8) >= 0;
        metered = new MeteredStream(content, TooLong) { AllowedBytes = ReadLimits.XmlNodeBytes };

        // Editors leave blank lines before the declaration, which XML forbids.
        StreamReader decoded = new(metered, XmlEncoding.Of(content.Head), true, ChunkLength, leaveOpen: true);
        while (decoded.Peek() is ' ' or '\t' or '\r' or '\n' or '\uFEFF')
        {
            decoded.Read();
        }

        bypass = new ArrayBypass(decoded, arrayElement);
        reader = XmlReader.Create(bypass, new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            CheckCharacters = false,
            IgnoreComments = true,
            IgnoreProcessingInstructions = true,
            CloseInput = true,
            NameTable = new BoundedNameTable(),
        });
    }

    /// <summary>The local name of the current element.</summary>
    public string Name => reader.LocalName;

    public int Depth => reader.Depth;

    public string? this[string attribute] => reader.GetAttribute(attribute);

    private bool IsArray => reader.NodeType == XmlNodeType.Element && !reader.IsEmptyElement && reader.Name == arrayElement;

    /// <summary>Moves to the next element of the document.</summary>
    public bool NextElement()
    {
        while (Read())
        {
            if (reader.NodeType == XmlNodeType.Element)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Moves to the next element at any level within the one at <paramref name="depth"/>, where the reader must be.</summary>
    public bool NextWithin(int depth)
    {
        if (reader.Depth == depth && (reader.IsEmptyElement || reader.NodeType == XmlNodeType.EndElement))
        {
            return false;
        }

        while (Read() && reader.Depth > depth)
        {
            if (reader.NodeType == XmlNodeType.Element)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The short text of the current element, or null when it is blank.</summary>
    public string? ReadText() => Labels.NullIfBlank(Encoding.UTF8.GetString(ReadUtf8(ReadLimits.XmlNodeBytes, TooLong)));

    /// <summary>The text of the current element, which lists numbers; valid until the next text is read.</summary>
    public ReadOnlySpan<byte> ReadArrayText() => ReadUtf8(LongestArrayText, ReadLimits.TooManyPoints);

    /// <summary>Replaces <paramref name="bytes"/> with the current element's content.</summary>
    /// <returns>False when that is not base64.</returns>
    public bool TryReadBase64(PooledBuffer<byte> bytes)
    {
        ReadOnlySpan<byte> encoded = ReadArrayText().Trim(" \t\r\n"u8);
        bytes.Clear();
        Span<byte> room = bytes.Reserve(Base64.GetMaxDecodedFromUtf8Length(encoded.Length));
        OperationStatus status = Base64.DecodeFromUtf8(encoded, room, out _, out int written);
        bytes.Advance(written);
        return status == OperationStatus.Done;
    }

    public void Dispose()
    {
        reader.Dispose();
        text.Dispose();
        ArrayPool<char>.Shared.Return(chunk);
    }

    private static InvalidDataException TooLong() => Refusal.Of(
        $"The XML has a tag or text longer than the limit of {ReadLimits.XmlNodeBytes / ReadLimits.MiB} MiB.", ReadFaults.CopyAgain);

    private bool Read()
    {
        // Text that nobody asked for may be long, so it is passed over piece by piece.
        while (reader.NodeType == XmlNodeType.Text && ReadChunk() > 0)
        {
        }

        metered.AllowedBytes = ReadLimits.XmlNodeBytes;
        try
        {
            bool hasNode = reader.Read();
            arraysMet += IsArray ? 1 : 0;
            idleNodes = reader.LocalName is "spectrum" or "scan" ? 0 : idleNodes + 1;
            if (idleNodes > ReadLimits.IdleLines)
            {
                throw ReadLimits.TooManyIdleLines();
            }

            return reader.Depth <= ReadLimits.XmlDepth ? hasNode : throw Refusal.Of(
                $"The XML is nested deeper than the limit of {ReadLimits.XmlDepth} levels.", ReadFaults.CopyAgain);
        }
        catch (XmlException fault)
        {
            throw Malformed(fault);
        }
    }

    private ReadOnlySpan<byte> ReadUtf8(int limit, Func<InvalidDataException> overrun)
    {
        text.Clear();
        int depth = reader.Depth;
        bool hasContent = !reader.IsEmptyElement;
        while (IsArray && bypass.IsAtArray(arraysMet) && bypass.TakeText() is { IsEmpty: false } piece)
        {
            Append(piece);
        }

        while (hasContent && Read() && reader.Depth > depth)
        {
            while (reader.HasValue && ReadChunk() is > 0 and int length)
            {
                Append(chunk.AsSpan(0, length));
            }
        }

        return text.Span;

        void Append(ReadOnlySpan<char> letters)
        {
            metered.AllowedBytes = ReadLimits.XmlNodeBytes;
            text.Advance(Encoding.UTF8.GetBytes(letters, text.Reserve(3 * letters.Length)));
            if (text.Count > limit)
            {
                throw overrun();
            }
        }
    }

    private int ReadChunk()
    {
        metered.AllowedBytes = ReadLimits.XmlNodeBytes;
        try
        {
            return reader.ReadValueChunk(chunk, 0, ChunkLength);
        }
        catch (XmlException fault)
        {
            throw Malformed(fault);
        }
    }

    private InvalidDataException Malformed(XmlException fault)
    {
        if (hasDocumentType)
        {
            const string Cause = "The XML has a DOCTYPE (a DTD), which TofCloud refuses because it can pull in other files.";
            return Refusal.Of(Cause, "Remove that declaration.", fault);
        }

        bool isCutOff = fault.Message.Contains("Unexpected end of file", StringComparison.OrdinalIgnoreCase)
            || fault.Message.Contains("unclosed literal", StringComparison.OrdinalIgnoreCase);
        return isCutOff
            ? Refusal.Of($"The XML is cut off at line {fault.LineNumber}.", ReadFaults.CopyAgain, fault)
            : Refusal.Of($"The XML is damaged at line {fault.LineNumber}, column {fault.LinePosition}.", ReadFaults.CopyAgain, fault);
    }

    /// <summary>The reader keeps every distinct name that it meets; a real format has some hundred.</summary>
    private sealed class BoundedNameTable : NameTable
    {
        private const int MostLetters = 1 << 20;

        private int letters;

        public override string Add(char[] key, int start, int len) => Get(key, start, len) ?? Counted(base.Add(key, start, len));

        public override string Add(string key) => Get(key) ?? Counted(base.Add(key));

        private string Counted(string name) => (letters += name.Length) <= MostLetters
            ? name
            : throw Refusal.Of("The XML has far more kinds of tag than any spectrum format.", ReadFaults.CopyAgain);
    }
}
