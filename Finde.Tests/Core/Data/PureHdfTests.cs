using Finde.Core.Data;
using PureHDF;

namespace Finde.Tests.Core.Data;

/// <summary>
/// Why Data/Files/Hdf5/Storage exists. When a release of PureHDF fails these tests, see whether it can take that
/// folder's place. It must then also tell a type's byte order, and let its caller refuse an external link.
/// </summary>
public class PureHdfTests
{
    [Theory]
    [InlineData("chunks-fixed-array.h5")]
    [InlineData("chunks-extensible-array.h5")]
    public void PureHDF_still_scrambles_a_dataset_that_can_grow(string name)
    {
        using var file = H5File.OpenRead(PathOf(name));
        double[] right = Measurements.Load([PathOf(name)]).Trajectories.Series[0].States;

        Assert.NotEqual(right, file.Dataset("u").Read<double[]>());
    }

    [Fact]
    public void PureHDF_still_cannot_open_records_in_the_newest_format()
    {
        using var file = H5File.OpenRead(PathOf("records-latest.h5"));

        Assert.Contains("version", Assert.ThrowsAny<Exception>(() => file.Dataset("table")).Message);
    }

    private static string PathOf(string name) =>
        Path.Join(AppContext.BaseDirectory, "Files", "binary", "reported", name);
}
