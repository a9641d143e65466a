using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Readers.Bruker;

/// <summary>The 32-bit counts of a <c>fid</c>, as far as they were recorded.</summary>
internal sealed record FidSamples(double[] Counts, bool IsTruncated)
{
    // A trace that was never zero for this long has a baseline, and does not fall to exact zeros by itself.
    private const int BaselineSamples = 500;

    public static FidSamples Read(Stream fid, AcquParameters acqu, List<string> notes)
    {
        double declared = acqu.Required("TD");
        double byteOrder = acqu.Required("BYTORDA");
        if (declared < 0 || !double.IsInteger(declared) || byteOrder is not (0 or 1))
        {
            throw Refusal.Of(
                $"{acqu.FileName} gives TD as {declared} and BYTORDA as {byteOrder}, which cannot both be right.",
                ReadFaults.CopyFolderAgain);
        }

        using PooledBuffer<byte> bytes = new();
        if ((fid.CanSeek && fid.Length > ReadLimits.Points * sizeof(int)) || !bytes.TryAppend(fid, ReadLimits.Points * sizeof(int)))
        {
            throw ReadLimits.TooManyPoints();
        }

        Span<int> stored = MemoryMarshal.Cast<byte, int>(bytes.Span);
        if (stored.IsEmpty && declared > 0)
        {
            throw Refusal.Of($"The fid is empty, although {acqu.FileName} announces {declared} samples.", ReadFaults.CopyFolderAgain);
        }

        if (stored.Length > declared)
        {
            notes.Add(acqu.EndsIn("TD")
                ? throw Refusal.Of($"{acqu.FileName} is cut off in TD.", ReadFaults.CopyFolderAgain)
                : Invariant($"The fid holds {stored.Length} samples, of which the {declared} that TD announces were read."));
            stored = stored[..(int)declared];
        }

        stored = stored[..RecordedLength(stored)];
        bool isShort = DeclaredLength.IsShort(stored.Length, declared);
        if (stored.Length < declared)
        {
            string verdict = isShort ? $", so it is cut off. {ReadFaults.CopyFolderAgain}" : ".";
            notes.Add(Invariant($"The fid holds only {stored.Length} of the {declared} samples that TD announces{verdict}"));
        }

        if ((byteOrder == 0) != BitConverter.IsLittleEndian)
        {
            BinaryPrimitives.ReverseEndianness(stored, stored);
        }

        return new FidSamples(ToDoubles(stored), isShort);
    }

    /// <summary>An interrupted copy can have its full size, with zeros in place of the rest.</summary>
    private static int RecordedLength(ReadOnlySpan<int> stored)
    {
        int end = stored.LastIndexOfAnyExcept(0) + 1;
        bool isPadded = DeclaredLength.IsShort(end, stored.Length) && end >= BaselineSamples
            && !stored[(end - BaselineSamples)..end].Contains(0);
        return isPadded ? end : stored.Length;
    }

    private static double[] ToDoubles(ReadOnlySpan<int> stored)
    {
        double[] counts = SpareSamples.Take(stored.Length);

        // TensorPrimitives has no vector path from 32-bit integers to doubles.
        ReadOnlySpan<Vector128<int>> fours = Avx.IsSupported ? MemoryMarshal.Cast<int, Vector128<int>>(stored) : [];
        Span<Vector256<double>> widened = MemoryMarshal.Cast<double, Vector256<double>>(counts.AsSpan());
        for (int v = 0; v < fours.Length; v++)
        {
            widened[v] = Avx.ConvertToVector256Double(fours[v]);
        }

        for (int i = fours.Length * Vector128<int>.Count; i < stored.Length; i++)
        {
            counts[i] = stored[i];
        }

        return counts;
    }
}
