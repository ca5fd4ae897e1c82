using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace Finde.Silo.Hosting;

/// <summary>Serilog, with the node on every line, and the sweep and trial on those that have them.</summary>
internal static class Logs
{
    private const string Line =
        "{Timestamp:yyyy-MM-dd HH:mm:ss.fff} {Level:u3} {Message:lj} {Properties}{NewLine}{Exception}";

    public static Logger ToStandardError(string node) =>
        Common(node)
            .WriteTo.Console(outputTemplate: Line, standardErrorFromLevel: LogEventLevel.Verbose)
            .CreateLogger();

    /// <summary>A file a day, of which the last seven are kept.</summary>
    public static Logger ToFolder(string folder, string node) =>
        Common(node)
            .WriteTo.File(
                Path.Join(folder, "finde-.log"),
                outputTemplate: Line,
                rollingInterval: RollingInterval.Day,
                retainedFileCountLimit: 7,
                fileSizeLimitBytes: 50 << 20,
                rollOnFileSizeLimit: true
            )
            .CreateLogger();

    /// <summary>
    /// Below warnings, the libraries log their whole configuration and every request's address, token included.
    /// </summary>
    private static LoggerConfiguration Common(string node) =>
        new LoggerConfiguration()
            .MinimumLevel.Warning()
            .MinimumLevel.Override("Finde", LogEventLevel.Information)
            .MinimumLevel.Override("Orleans.Runtime.Silo", LogEventLevel.Error) // It recommends server GC, whose threads would compete with the trials.
            .MinimumLevel.Override("Orleans.Runtime.Watchdog", LogEventLevel.Error) // Its first check reports the machine's uptime as a stall.
            .Enrich.FromLogContext()
            .Enrich.WithProperty("Node", node)
            .Enrich.With<WithoutPlumbing>();

    private sealed class WithoutPlumbing : ILogEventEnricher
    {
        public void Enrich(LogEvent logEvent, ILogEventPropertyFactory propertyFactory)
        {
            logEvent.RemovePropertyIfPresent("EventId");
            logEvent.RemovePropertyIfPresent("SourceContext");
        }
    }
}
