using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Finde.Silo.Security;

/// <summary>
/// Admits a request that carries the token: in the link, as a bearer header, or in the cookie that following the link
/// leaves. Every path is behind it except the two probes, which tell nothing but a status.
/// </summary>
internal sealed class TokenGate(string token)
{
    public const string Health = "/healthz";
    public const string Readiness = "/readyz";

    private readonly byte[] _expected = Hash(token);

    public Task Admit(HttpContext context, RequestDelegate next)
    {
        HttpRequest request = context.Request;

        // Browsers share cookies among a host's ports, and each port may be another cluster.
        string cookie = $"finde-{context.Connection.LocalPort}";
        context.Response.OnStarting(() => Protect(context.Response.Headers));
        if (Matches(request.Query["token"]))
        {
            context.Response.Cookies.Append(
                cookie,
                token,
                new CookieOptions
                {
                    HttpOnly = true,
                    Secure = request.IsHttps,
                    SameSite = SameSiteMode.Lax,
                }
            );
            return next(context);
        }

        string? bearer = request.Headers.Authorization.ToString().Split(' ', 2) is ["Bearer", var value] ? value : null;
        if (request.Path.Value is Health or Readiness || Matches(request.Cookies[cookie]) || Matches(bearer))
        {
            return next(context);
        }

        context.Response.StatusCode = StatusCodes.Status401Unauthorized;
        context.Response.ContentType = "text/plain";
        context.Response.Headers.WWWAuthenticate = "Bearer";
        return context.Response.WriteAsync(
            "This page needs the cluster's token. Open the link that 'finde run' or 'finde nodes' prints, "
                + "or add ?token= and the contents of the file 'token' in the keys folder.\n"
        );
    }

    /// <summary>
    /// No cache keeps a response, no browser guesses its type, and no other site frames it or learns its address. This
    /// runs last, since the dashboard sets headers of its own.
    /// </summary>
    private static Task Protect(IHeaderDictionary headers)
    {
        headers.CacheControl = "no-store";
        headers.XContentTypeOptions = "nosniff";
        headers.XFrameOptions = "DENY";
        headers.Append("Content-Security-Policy", "frame-ancestors 'none'");
        headers["Referrer-Policy"] = "no-referrer";
        return Task.CompletedTask;
    }

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private bool Matches(string? offered) =>
        offered is not null && CryptographicOperations.FixedTimeEquals(Hash(offered), _expected);
}
