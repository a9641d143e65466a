using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace TofCloud.Pipeline.Configuration;

/// <summary>One setting, or one section of settings, as its property declares it.</summary>
internal sealed class SettingsSchema(PropertyInfo property)
{
    public static IReadOnlyList<SettingsSchema> Root => Of(typeof(Settings));

    public string Name => JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name);

    public string? Description => property.GetCustomAttribute<DescriptionAttribute>()?.Description;

    public RangeAttribute? Range => property.GetCustomAttribute<RangeAttribute>();

    /// <summary>The type, without nullability.</summary>
    public Type Type => Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    public bool AllowsNull => new NullabilityInfoContext().Create(property).WriteState == NullabilityState.Nullable;

    public bool IsSection => Type.IsClass && !typeof(System.Collections.IEnumerable).IsAssignableFrom(Type);

    public IReadOnlyList<SettingsSchema> Members => Of(Type);

    /// <summary>The words that an enumerated setting takes, as users write them.</summary>
    public IReadOnlyList<string> Choices => Type.IsEnum ? [.. Enum.GetNames(Type).Select(JsonNamingPolicy.SnakeCaseLower.ConvertName)] : [];

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "The generated JSON code keeps every property of the settings.")]
    public static IReadOnlyList<SettingsSchema> Of(Type section) =>
        [.. section.GetProperties().Where(member => member.CanWrite && !member.IsDefined(typeof(JsonIgnoreAttribute)))
            .Select(member => new SettingsSchema(member))];
}
