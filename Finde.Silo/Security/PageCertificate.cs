using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Finde.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Finde.Silo.Security;

/// <summary>A lab's certificate, with which a silo serves its pages over HTTPS.</summary>
internal sealed record PageCertificate(X509Certificate2 Certificate, X509Certificate2Collection Chain)
{
    private IEnumerable<string> Names =>
        Certificate
            .Extensions.OfType<X509SubjectAlternativeNameExtension>()
            .SelectMany(names => names.EnumerateDnsNames());

    /// <param name="keyFile">Null if the key is in the certificate's file.</param>
    public static PageCertificate Load(string certificateFile, string? keyFile)
    {
        try
        {
            // Windows' TLS cannot use a key that exists only in memory, hence the trip through PKCS #12.
            using var loaded = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificateFile);
            return new(X509CertificateLoader.LoadPkcs12(loaded.Export(X509ContentType.Pkcs12), null), chain);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The HTTPS certificate or its key cannot be read: {error.Message}");
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"--https-certificate {certificateFile} must be a PEM certificate, and its key must be in that "
                    + "file or in --https-key, as PEM with no passphrase."
            );
        }
    }

    /// <summary>The host for links: this one if the certificate covers it, or else a name that it has.</summary>
    public string HostFor(string host) =>
        Certificate.MatchesHostname(host) ? host : Names.FirstOrDefault(name => !name.StartsWith('*')) ?? host;

    public HttpsConnectionAdapterOptions ToOptions() =>
        new() { ServerCertificate = Certificate, ServerCertificateChain = Chain };
}
