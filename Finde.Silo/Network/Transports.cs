using Microsoft.Extensions.DependencyInjection;

namespace Finde.Silo.Network;

internal static class Transports
{
    /// <summary>Wraps Orleans' socket factories, which it registers under keys that it keeps to itself.</summary>
    public static void Decorate<TFactory>(this IServiceCollection services, Func<TFactory, TFactory> wrap)
        where TFactory : class
    {
        for (int i = 0; i < services.Count; i++)
        {
            ServiceDescriptor service = services[i];
            if (
                service.ServiceType == typeof(TFactory)
                && service is { IsKeyedService: true, KeyedImplementationFactory: { } create }
            )
            {
                services[i] = ServiceDescriptor.KeyedSingleton(service.ServiceKey, (provider, key) =>
                    wrap((TFactory)create(provider, key))
                );
            }
        }
    }
}
