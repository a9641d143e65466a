using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Xml;

internal enum NumberType
{
    Int8,
    Int16,
    Int32,
    Int64,
    Float16,
    Float32,
    Float64,
}

/// <summary>Turns the bytes of a stored array into numbers.</summary>
internal static class ArrayDecoder
{
    public static int SizeOf(NumberType type) => type switch
    {
        NumberType.Int8 => 1,
        NumberType.Int16 or NumberType.Float16 => 2,
        NumberType.Int32 or NumberType.Float32 => 4,
        _ => 8,
    };

    /// <summary>Replaces <paramref name="inflated"/>. No bytes at all are an empty array.</summary>
    public static void Inflate(PooledBuffer<byte> compressed, PooledBuffer<byte> inflated, int limit, ReadBudget budget)
    {
        inflated.Clear();
        if (compressed.Count == 0)
        {
            return;
        }

        using InflatingStream stream = InflatingStream.Zlib(new MemoryStream(compressed.Segment.Array!, 0, compressed.Count), budget);
        inflated.Reserve(Math.Min(compressed.Count, limit / 4) * 4);
        if (!inflated.TryAppend(stream, limit))
        {
            throw ReadLimits.TooManyPoints();
        }
    }

    /// <summary>Appends the numbers. The bytes may be swapped in place.</summary>
    public static void Append(Span<byte> bytes, NumberType type, bool isBigEndian, PooledBuffer<double> values)
    {
        int size = SizeOf(type);
        if (bytes.Length % size != 0)
        {
            throw Refusal.Of(
                $"An array has {bytes.Length} bytes, which is no whole number of {8 * size}-bit values.", ReadFaults.CopyAgain);
        }

        if (isBigEndian == BitConverter.IsLittleEndian)
        {
            SwapBytes(bytes, size);
        }

        Span<double> target = values.Reserve(bytes.Length / size);
        switch (type)
        {
            case NumberType.Int8: Widen<sbyte>(bytes, target); break;
            case NumberType.Int16: Widen<short>(bytes, target); break;
            case NumberType.Int32: Widen<int>(bytes, target); break;
            case NumberType.Int64: Widen<long>(bytes, target); break;
            case NumberType.Float16: Widen<Half>(bytes, target); break;
            case NumberType.Float32: Widen<float>(bytes, target); break;
            default: MemoryMarshal.Cast<byte, double>(bytes).CopyTo(target); break;
        }

        values.Advance(bytes.Length / size);
    }

    private static void Widen<T>(ReadOnlySpan<byte> bytes, Span<double> target)
        where T : unmanaged, INumberBase<T> => TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, T>(bytes), target);

    private static void SwapBytes(Span<byte> bytes, int size)
    {
        if (size == 2)
        {
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(bytes), MemoryMarshal.Cast<byte, short>(bytes));
        }
        else if (size == 4)
        {
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes));
        }
        else if (size == 8)
        {
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(bytes), MemoryMarshal.Cast<byte, long>(bytes));
        }
    }
}
