using System.Runtime.InteropServices;

namespace TofCloud.Core.Spectra;

/// <summary>Block copies for intermediate results, which only the same algorithm version reads back.</summary>
internal static class BinaryArrays
{
    public static void WriteArray<T>(this BinaryWriter writer, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        T[] values = GC.AllocateUninitializedArray<T>(reader.ReadInt32());
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void WriteValue<T>(this BinaryWriter writer, in T value)
        where T : unmanaged => writer.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    public static T ReadValue<T>(this BinaryReader reader)
        where T : unmanaged
    {
        T value = default;
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(new Span<T>(ref value)));
        return value;
    }

    public static void WriteOptional(this BinaryWriter writer, string? text)
    {
        writer.Write(text is not null);
        if (text is not null)
        {
            writer.Write(text);
        }
    }

    public static string? ReadOptionalString(this BinaryReader reader) => reader.ReadBoolean() ? reader.ReadString() : null;

    public static void WriteTexts(this BinaryWriter writer, IReadOnlyCollection<string> texts) =>
        writer.WriteList(texts, (text, to) => to.Write(text));

    public static string[] ReadTexts(this BinaryReader reader) => reader.ReadList(from => from.ReadString());

    public static void WriteOptional<T>(this BinaryWriter writer, T? value)
        where T : class, IStorable<T>
    {
        writer.Write(value is not null);
        value?.WriteTo(writer);
    }

    public static T? ReadOptional<T>(this BinaryReader reader)
        where T : class, IStorable<T> => reader.ReadBoolean() ? T.ReadFrom(reader) : null;

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T, BinaryWriter> write)
    {
        writer.Write(items.Count);
        foreach (T item in items)
        {
            write(item, writer);
        }
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<BinaryReader, T> read)
    {
        var items = new T[reader.ReadInt32()];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = read(reader);
        }

        return items;
    }
}
