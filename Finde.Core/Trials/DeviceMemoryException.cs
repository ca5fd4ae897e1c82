using Finde.Core.Engines;

namespace Finde.Core.Trials;

/// <param name="mayFitAlone">Other trials on the device may be what leaves too little.</param>
internal sealed class DeviceMemoryException(string message, bool mayFitAlone, Exception? cause = null)
    : Exception(message, cause)
{
    public bool MayFitAlone => mayFitAlone;

    public static DeviceMemoryException On(string device, Exception? cause = null)
    {
        var shortage = cause as HostMemoryException;
        string what = shortage is null ? $"{device} ran out of memory" : $"out of memory: {shortage.Message}";
        string slots = device == Training.Cpu ? "fewer slots" : "fewer slots per GPU";
        bool mayFitAlone = shortage?.MayFitAlone ?? true;
        return new($"{what}. Try a smaller batch or width{(mayFitAlone ? $", or {slots}" : "")}.", mayFitAlone, cause);
    }
}
