using System.Globalization;
using System.Text;
using ExcelDataReader;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>
/// An .xlsx file. Each sheet is read as if it had been saved as text, so titles, notes and headers are found in the
/// same way.
/// </summary>
internal static class Workbook
{
    private const string Layout = "Excel workbook";

    /// <summary>Excel's own limit.</summary>
    private const int MaxRows = 1 << 20;

    /// <summary>So many empty cells are quick to make: eight columns, formatted down to the last row.</summary>
    private const int HarmlessCells = 8 * MaxRows;

    // The library looks up a code page as soon as it is configured.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The sheets that have rows of numbers, under the same header as the largest.</summary>
    public static List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        List<RawTable> sheets = [];
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(file.Stream);
        long cells = 0;
        do
        {
            if (reader.VisibleState != "visible")
            {
                continue;
            }

            // The reader makes every empty cell up to the furthest one. A cell that is stored takes more than a byte.
            string origin = $"{file.Path}, sheet {reader.Name.Quoted()}";
            cells += (long)reader.RowCount * reader.FieldCount;
            if (reader.RowCount > MaxRows || cells > Math.Max(file.Length, HarmlessCells))
            {
                string size = Invariant($"its {reader.RowCount:N0} rows of {reader.FieldCount:N0} cells");
                const string Advice = "Look for a stray cell far from the data.";
                throw new InputException($"{origin}: {size} are past the limit. {Advice}");
            }

            RawTable? sheet = DelimitedText.Read(origin, Lines(reader), _ => Layout, options, limits, delimiter: '\t');
            sheets.AddRange(sheet is null ? [] : [sheet]);
        } while (reader.NextResult());

        if (sheets.MaxBy(sheet => sheet.Rows) is not { } largest)
        {
            return [];
        }

        ILookup<bool, RawTable> alike = sheets.ToLookup(sheet =>
            sheet.Columns.Select(column => column.Name).SequenceEqual(largest.Columns.Select(column => column.Name))
        );
        largest.Warnings.AddRange(alike[false].Select(sheet => $"{sheet.Origin} has other columns, and was left out."));
        return [.. alike[true]];
    }

    /// <summary>1.5 as 15E-1, which reads the same whichever mark the sheet's numbers typed as text have.</summary>
    private static string WithoutDecimalMark(double number)
    {
        if (number.ToString("E16", CultureInfo.InvariantCulture).Split('E') is not [var mantissa, var exponent])
        {
            return "";
        }

        string digits = mantissa.Replace(".", "", StringComparison.Ordinal);
        return Invariant($"{digits}E{int.Parse(exponent, CultureInfo.InvariantCulture) - 16}");
    }

    private static IEnumerable<string> Lines(IExcelDataReader reader)
    {
        while (reader.Read())
        {
            yield return string.Join(
                '\t',
                Enumerable
                    .Range(0, Math.Min(reader.FieldCount, ReadLimits.MaxColumns + 1))
                    .Select(i =>
                        reader.GetValue(i) switch
                        {
                            null => "",
                            double number => WithoutDecimalMark(number),
                            DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
                            TimeSpan span => WithoutDecimalMark(span.TotalSeconds),
                            var other => Convert.ToString(other, CultureInfo.InvariantCulture)!.Printable(),
                        }
                    )
            );
        }
    }
}
