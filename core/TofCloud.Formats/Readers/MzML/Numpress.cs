using System.Buffers.Binary;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.MzML;

/// <summary>Decodes MS-Numpress (Teleman et al. 2014, Mol. Cell. Proteomics 13, 1537).</summary>
internal static class Numpress
{
    private const int ScaleBytes = sizeof(double);

    /// <summary>Two fixed-point values, then each value's departure from the line through the two before it.</summary>
    public static void AppendLinear(ReadOnlySpan<byte> bytes, PooledBuffer<double> values)
    {
        if (bytes.Length is 0 or ScaleBytes)
        {
            return;
        }

        double scale = bytes.Length is 12 or >= 16 ? ScaleOf(bytes) : throw Damaged();
        long before = BinaryPrimitives.ReadUInt32LittleEndian(bytes[8..]);
        values.Add(before / scale);
        if (bytes.Length == 12)
        {
            return;
        }

        long last = BinaryPrimitives.ReadUInt32LittleEndian(bytes[12..]);
        values.Add(last / scale);
        for (int half = 2 * 16; TryReadPacked(bytes, ref half, out uint departure);)
        {
            (before, last) = (last, (2 * last) - before + (int)departure);
            AddWithinLimit(values, last / scale);
        }
    }

    public static void AppendPositiveIntegers(ReadOnlySpan<byte> bytes, PooledBuffer<double> values)
    {
        for (int half = 0; TryReadPacked(bytes, ref half, out uint count);)
        {
            AddWithinLimit(values, count);
        }
    }

    public static void AppendShortLogged(ReadOnlySpan<byte> bytes, PooledBuffer<double> values)
    {
        if (bytes.Length is 0 or ScaleBytes)
        {
            return;
        }

        double scale = bytes.Length > ScaleBytes && bytes.Length % 2 == 0 ? ScaleOf(bytes) : throw Damaged();
        for (int at = ScaleBytes; at < bytes.Length; at += 2)
        {
            AddWithinLimit(values, Math.Exp(BinaryPrimitives.ReadUInt16LittleEndian(bytes[at..]) / scale) - 1);
        }
    }

    private static double ScaleOf(ReadOnlySpan<byte> bytes) =>
        BinaryPrimitives.ReadDoubleBigEndian(bytes) is > 0 and double scale ? scale : throw Damaged();

    private static void AddWithinLimit(PooledBuffer<double> values, double value) =>
        values.Add(values.Count < ReadLimits.Points ? value : throw ReadLimits.TooManyPoints());

    /// <summary>A half-byte counts the leading half-bytes that are all 0 or all 1; the others follow, lowest first.</summary>
    private static bool TryReadPacked(ReadOnlySpan<byte> bytes, ref int half, out uint value)
    {
        value = 0;
        int left = (2 * bytes.Length) - half;
        if (left == 0 || (left == 1 && HalfByte(bytes, half) == 0))
        {
            return false;
        }

        int head = HalfByte(bytes, half++);
        int stored = head <= 8 ? 8 - head : 16 - head;
        if (stored >= left)
        {
            throw Damaged();
        }

        value = head <= 8 ? 0 : uint.MaxValue << (4 * stored);
        for (int i = 0; i < stored; i++)
        {
            value |= (uint)HalfByte(bytes, half++) << (4 * i);
        }

        return true;
    }

    private static int HalfByte(ReadOnlySpan<byte> bytes, int half) => (half & 1) == 0 ? bytes[half >> 1] >> 4 : bytes[half >> 1] & 0xF;

    private static InvalidDataException Damaged() => Refusal.Of("An MS-Numpress array is damaged.", ReadFaults.CopyAgain);
}
