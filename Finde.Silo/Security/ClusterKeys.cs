using System.Buffers.Text;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Finde.Core;
using Orleans.Connections.Security;

namespace Finde.Silo.Security;

/// <summary>
/// A cluster's secrets: a certificate that every silo and client presents, the authority that signed it, and the
/// dashboard's token. Membership is what is proved, not a host name, so one folder serves every machine.
/// </summary>
internal sealed class ClusterKeys
{
    private const string AuthorityFile = "ca.pem";
    private const string CertificateFile = "cert.pem";
    private const string KeyFile = "key.pem";
    private const string TokenFile = "token";

    private readonly X509Certificate2 _authority;

    private ClusterKeys(X509Certificate2 authority, X509Certificate2 certificate, string token) =>
        (_authority, Certificate, Token) = (authority, certificate, token);

    public X509Certificate2 Certificate { get; }

    public string Token { get; }

    private static string[] Files => [AuthorityFile, CertificateFile, KeyFile, TokenFile];

    public static void Remove(string folder) =>
        Array.ForEach([.. Files.Select(file => Path.Join(folder, file)).Where(File.Exists)], File.Delete);

    /// <summary>The authority's own key is never written, so nothing further can be signed with it.</summary>
    public static void Create(string folder)
    {
        if (Files.Any(file => Path.Exists(Path.Join(folder, file))))
        {
            throw new InputException(
                $"{folder} already holds keys, and they are never overwritten. Name another folder."
            );
        }

        DateTimeOffset from = DateTimeOffset.UtcNow.AddDays(-2);
        DateTimeOffset until = DateTimeOffset.UtcNow.AddYears(20);
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using ECDsa key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest(
            $"CN=Finde authority {RandomNumberGenerator.GetHexString(12)}",
            authorityKey,
            HashAlgorithmName.SHA256
        );
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        using X509Certificate2 authority = request.CreateSelfSigned(from, until);

        // The two identifiers are TLS server and TLS client authentication.
        request = new CertificateRequest("CN=finde", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity());
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension([new("1.3.6.1.5.5.7.3.1"), new("1.3.6.1.5.5.7.3.2")], critical: false)
        );
        using X509Certificate2 certificate = request.Create(authority, from, until, RandomNumberGenerator.GetBytes(12));

        PrivateFiles.CreateFolder(folder);
        PrivateFiles.Write(Path.Join(folder, AuthorityFile), authority.ExportCertificatePem() + "\n");
        PrivateFiles.Write(Path.Join(folder, CertificateFile), certificate.ExportCertificatePem() + "\n");
        PrivateFiles.Write(Path.Join(folder, KeyFile), key.ExportPkcs8PrivateKeyPem() + "\n");
        PrivateFiles.Write(
            Path.Join(folder, TokenFile),
            Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(18)) + "\n"
        );
    }

    public static ClusterKeys Load(string folder)
    {
        if (Files.FirstOrDefault(file => !File.Exists(Path.Join(folder, file))) is { } missing)
        {
            throw new InputException(
                $"{folder} has no readable {missing}. Copy the whole folder that 'finde keys DIR' made."
            );
        }

        try
        {
            // Windows' TLS cannot use a key that exists only in memory, hence the trip through PKCS #12.
            using var loaded = X509Certificate2.CreateFromPemFile(
                Path.Join(folder, CertificateFile),
                Path.Join(folder, KeyFile)
            );
            var keys = new ClusterKeys(
                X509Certificate2.CreateFromPem(File.ReadAllText(Path.Join(folder, AuthorityFile))),
                OperatingSystem.IsWindows()
                    ? X509CertificateLoader.LoadPkcs12(loaded.Export(X509ContentType.Pkcs12), null)
                    : new X509Certificate2(loaded),
                ReadToken(folder)
            );
            return keys.Token.Length < 16
                    ? throw new InputException($"The token in {folder} must have at least 16 characters.")
                : keys.Trusts(keys.Certificate) ? keys
                : throw new InputException(
                    $"In {folder}, {CertificateFile} was not signed by {AuthorityFile}, "
                        + "or is not valid at this machine's time. Check the clock, or copy the folder again."
                );
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"The keys in {folder} are damaged or do not belong together. Copy the whole folder again."
            );
        }
    }

    public static string ReadToken(string folder) => File.ReadAllText(Path.Join(folder, TokenFile)).Trim();

    public bool Trusts(X509Certificate? certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(_authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return certificate is X509Certificate2 presented && chain.Build(presented);
    }

    /// <summary>Mutual TLS, for a silo's two ports and for a client alike.</summary>
    public void Secure(TlsOptions tls)
    {
        tls.LocalCertificate = Certificate;
        tls.RemoteCertificateMode = tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = (certificate, _, _) => Trusts(certificate);
        tls.OnAuthenticateAsClient = (_, options) => options.TargetHost = "finde";
    }

    /// <summary>The same terms as <see cref="Secure"/>, for finding out why a connection is refused.</summary>
    public SslClientAuthenticationOptions ForProbe() =>
        new()
        {
            TargetHost = "finde",
            ClientCertificates = [Certificate],
            RemoteCertificateValidationCallback = (_, certificate, _, _) => Trusts(certificate),
        };

    public string Link(string dashboard) => $"{dashboard}?token={Uri.EscapeDataString(Token)}";
}
