using Finde.Core.Data;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

public class PlaceholderTests
{
    [Theory]
    [InlineData(-999, new[] { 1.0, 2, -999, 3, -999 })]
    [InlineData(-99.99, new[] { 315, 420, -99.99 })]
    [InlineData(9999, new[] { 0.0, 9999, 360 })]
    public void Nines_that_stand_apart_are_one(double nines, double[] values) =>
        Assert.Equal(nines, Placeholders.Find(values));

    [Theory]
    [InlineData(new[] { 999.0, 980, 500, 20 })]
    [InlineData(new[] { 99.0, 100, 100 })]
    [InlineData(new[] { 1.0, 2, -998 })]
    public void Nines_among_the_rest_and_other_outliers_are_none(double[] values) =>
        Assert.Null(Placeholders.Find(values));

    [Fact]
    public void The_warning_names_the_column_and_the_number()
    {
        using var folder = new TempFolder();
        Measurements data = Measurements.Load([folder.Write("data.csv", "t,q,p\n0,1,5\n1,2,-999.9\n2,4,6\n3,3,8\n")]);

        Assert.Contains(new DataChecks(data).Warnings(), warning => warning.Contains("'p' has -999.9, far from"));
    }
}
