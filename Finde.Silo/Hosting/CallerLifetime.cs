using Microsoft.Extensions.Hosting;

namespace Finde.Silo.Hosting;

/// <summary>Keeps a host from catching signals itself. The command that started it decides when it stops.</summary>
internal sealed class CallerLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
