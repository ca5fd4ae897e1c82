using Parquet.Meta;
using Physical = Parquet.Meta.Type;

namespace Finde.Core.Data.Files.Binary;

/// <summary>What the integers or bytes of a Parquet column stand for.</summary>
/// <param name="Scale">Of a decimal: its digits after the point.</param>
internal sealed record ParquetMeaning(TimeUnit? Unit, int? Scale, bool IsUnsigned, bool IsHalf)
{
    /// <summary>The name of a type that gives its numbers a meaning which is not known here.</summary>
    public string? Unknown { get; init; }

    /// <summary>
    /// Takes the annotations off, so that Parquet.Net gives what is stored. It would round nanoseconds, and it decodes
    /// annotated types in only some of the encodings.
    /// </summary>
    public static ParquetMeaning TakeFrom(SchemaElement element)
    {
        if (element.Type == Physical.INT96)
        {
            (element.Type, element.TypeLength) = (Physical.FIXED_LEN_BYTE_ARRAY, 12);
            return new(TimeUnit.Nanosecond, Scale: null, IsUnsigned: false, IsHalf: false);
        }

        (LogicalType? logical, ConvertedType? converted) = (element.LogicalType, element.ConvertedType);
        TimeUnit? unit = (logical?.TIMESTAMP?.Unit ?? logical?.TIME?.Unit, converted) switch
        {
            ({ NANOS: not null }, _) => TimeUnit.Nanosecond,
            ({ MICROS: not null }, _) or (_, ConvertedType.TIME_MICROS or ConvertedType.TIMESTAMP_MICROS) =>
                TimeUnit.Microsecond,
            ({ MILLIS: not null }, _) or (_, ConvertedType.TIME_MILLIS or ConvertedType.TIMESTAMP_MILLIS) =>
                TimeUnit.Millisecond,
            _ => logical?.DATE is not null || converted == ConvertedType.DATE ? TimeUnit.Day : null,
        };
        int? scale = logical?.DECIMAL?.Scale ?? (converted == ConvertedType.DECIMAL ? element.Scale ?? 0 : null);
        bool isUnsigned =
            logical?.INTEGER?.IsSigned == false || converted is >= ConvertedType.UINT_8 and <= ConvertedType.UINT_64;
        var meaning = new ParquetMeaning(unit, scale, isUnsigned, IsHalf: logical?.FLOAT16 is not null);

        bool isInteger = element.Type is Physical.INT32 or Physical.INT64;
        if (isInteger || scale is not null || meaning.IsHalf)
        {
            (element.LogicalType, element.ConvertedType) = (null, null);
        }

        bool isKnown =
            logical is null or { INTEGER: not null } or { UNKNOWN: not null } || unit is not null || scale is not null;
        return isInteger && !isKnown ? meaning with { Unknown = "a later version" } : meaning;
    }
}
