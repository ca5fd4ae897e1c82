using System.Text.RegularExpressions;
using Finde.Core;
using Npgsql;

namespace Finde.Silo.Storage;

/// <summary>
/// Reads a connection to PostgreSQL in Npgsql's form (Host=…;Password=…), in libpq's (host=… password=…), or as a URL.
/// A slip can put the password in any part, so no message quotes the text. The host, user and database are printed
/// later, by Finde and by the server, so one that may hold a password is refused.
/// </summary>
internal static partial class ConnectionStrings
{
    /// <summary>Npgsql has other names for these keys of libpq's, and spaces for underscores in the rest.</summary>
    private static readonly Dictionary<string, string> NpgsqlKeys = new()
    {
        ["connect_timeout"] = "Timeout",
        ["dbname"] = "Database",
        ["gssencmode"] = "GSS Encryption Mode",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslrootcert"] = "Root Certificate",
        ["target_session_attrs"] = "Target Session Attributes",
        ["user"] = "Username",
    };

    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        try
        {
            NpgsqlConnectionStringBuilder settings = Read(text.Trim());
            CheckPrintedParts(settings);
            return settings;
        }
        catch (Exception error)
            when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            // The parser's own message may quote the password.
            throw Refusal("a key, a value or a quote in it is wrong");
        }
    }

    private static NpgsqlConnectionStringBuilder Read(string text)
    {
        if (Url().Match(text) is { Success: true } url)
        {
            return FromLibpq(UrlParts(url));
        }

        // With a semicolon it is Npgsql's, unless that stands in a value of a string that is libpq's from its start.
        Match pairs = LibpqPairs().Match(text);
        bool isLibpq = pairs.Success && !NpgsqlStart().IsMatch(text);
        if (!isLibpq)
        {
            return new(text);
        }

        IEnumerable<string> keys = pairs.Groups["key"].Captures.Select(key => key.Value.ToLowerInvariant());
        IEnumerable<string> values = pairs
            .Groups["value"]
            .Captures.Select(value => Regex.Replace(value.Value, @"\\(.)", "$1"));
        return FromLibpq(keys.Zip(values));
    }

    private static IEnumerable<(string Key, string Value)> UrlParts(Match url)
    {
        string Part(string name) => Uri.UnescapeDataString(url.Groups[name].Value);

        if (url.Groups["database"].Value.Contains('@') || url.Groups["query"].Value.Split('=')[0].Contains('@'))
        {
            throw Refusal("in a URL, a password's / and ? must be written %2F and %3F");
        }

        Match[] servers = [.. url.Groups["servers"].Value.Split(',').Select(server => Server().Match(server))];
        if (!servers.All(server => server.Success))
        {
            throw Refusal("a host or a port in the URL is wrong. A password's / and ? must be written %2F and %3F");
        }

        yield return (
            "host",
            string.Join(',', servers.Select(server => Uri.UnescapeDataString(server.Groups["host"].Value)))
        );
        yield return ("port", string.Join(',', servers.Select(server => server.Groups["port"].Value)));
        yield return ("user", Part("user"));
        yield return ("password", Part("password"));
        yield return ("dbname", Part("database"));
        foreach (string parameter in url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] sides = [.. parameter.Replace('+', ' ').Split('=', 2).Select(Uri.UnescapeDataString)];
            yield return (
                sides[0],
                sides.ElementAtOrDefault(1) ?? throw Refusal("a parameter of the URL has no value")
            );
        }
    }

    private static NpgsqlConnectionStringBuilder FromLibpq(IEnumerable<(string Key, string Value)> pairs)
    {
        var settings = new NpgsqlConnectionStringBuilder();
        string hosts = "";
        string ports = "";
        foreach ((string key, string value) in pairs.Where(pair => pair.Value.Length > 0))
        {
            string name = NpgsqlKeys.GetValueOrDefault(key) ?? key.Replace('_', ' ');
            if (key is "host" or "hostaddr")
            {
                hosts = value;
            }
            else if (key == "port")
            {
                ports = value;
            }
            else if (settings.ContainsKey(name))
            {
                settings[name] = key == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value;
            }
            else
            {
                throw Refusal("it has a parameter that Finde does not know");
            }
        }

        SetServers(settings, hosts.Length > 0 ? hosts.Split(',') : [settings.Host ?? ""], ports.Split(','));
        return settings;
    }

    /// <summary>libpq lists the ports apart from the hosts: one for all, or one for each.</summary>
    private static void SetServers(NpgsqlConnectionStringBuilder settings, string[] hosts, string[] ports)
    {
        if (ports.Length != 1 && ports.Length != hosts.Length)
        {
            throw Refusal("it needs one port, or one for each host");
        }

        int Port(int host) =>
            ports[host % ports.Length] is { Length: > 0 } port ? ushort.Parse(port) : NpgsqlConnection.DefaultPort;
        string Endpoint(string host, int index) => $"{(host.Contains(':') ? $"[{host}]" : host)}:{Port(index)}";

        settings.Host = hosts.Length == 1 ? hosts[0] : string.Join(',', hosts.Select(Endpoint));
        settings.Port = Port(0);
    }

    private static void CheckPrintedParts(NpgsqlConnectionStringBuilder settings)
    {
        if (settings.Host is null || !settings.Host.Split(',').All(host => Host().IsMatch(host.Trim())))
        {
            throw Refusal("its host is missing, or is not a name, an address or a socket's folder");
        }

        string?[] names = [settings.Username, settings.Database];
        if (names.Any(name => name is not null && name.AsSpan().ContainsAny('=', ':')))
        {
            throw Refusal("the user's or the database's name has = or : in it, so a separator may be missing");
        }
    }

    private static InputException Refusal(string cause) =>
        new(
            $"--database is not a PostgreSQL connection string: {cause}. Write "
                + "'Host=HOST;Database=NAME;Username=USER;Password=…', 'host=HOST dbname=NAME user=USER password=…' "
                + "or 'postgresql://USER:…@HOST/NAME'."
        );

    /// <summary>The last @ before the path ends the password, which may therefore hold others.</summary>
    [GeneratedRegex(
        @"^postgres(?:ql)?://(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?(?<servers>[^/?@]*)(?:/(?<database>[^?]*))?(?:\?(?<query>.*))?$",
        RegexOptions.IgnoreCase | RegexOptions.Singleline
    )]
    private static partial Regex Url();

    [GeneratedRegex(@"^(?:\[(?<host>[^\]]*)\]|(?<host>[^:]*))(?::(?<port>\d*))?$")]
    private static partial Regex Server();

    /// <summary>A value ends at a space unless it is in single quotes, and a backslash escapes what follows it.</summary>
    [GeneratedRegex(
        @"^(?>(?<key>\w+)\s*=\s*(?:'(?<value>(?:\\.|[^'\\])*)'|(?<value>(?:\\.|[^\s'\\])(?:\\.|[^\s\\])*))(?:\s+|$))+$",
        RegexOptions.Singleline
    )]
    private static partial Regex LibpqPairs();

    /// <summary>Its first value, quoted or not, ends in a semicolon that a key follows, or nothing.</summary>
    [GeneratedRegex("""^\w+\s*=\s*(?:'[^']*'|"[^"]*"|[^\s;']*)\s*;\s*(?:[\w ]+=|$)""")]
    private static partial Regex NpgsqlStart();

    /// <summary>A name or an IPv4 address, an IPv6 address, or a socket's folder, with a port or without.</summary>
    [GeneratedRegex(
        @"^(?:[\w.-]+(?::\d+)?|\[?[\da-fA-F.]*:[\da-fA-F.]*:[\da-fA-F:.]*(?:%\w+)?(?:\](?::\d+)?)?|(?:[/@]|[A-Za-z]:\\)[^=]*)$"
    )]
    private static partial Regex Host();
}
