using CsCheck;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Text;
using Finde.Silo.Storage;
using Finde.Tests.Support;
using Npgsql;

namespace Finde.Tests.Silo;

public class ConnectionStringTests
{
    /// <summary>Each piece of a password has this in it, and nothing else in a connection string does.</summary>
    private const string Mark = "zq";

    private static readonly Gen<string> Passwords = Gen.Char[" ;='\"\\@:/?#&%+,[]é"]
        .Array[0, 4]
        .Select(separators => Mark + string.Concat(separators.Select(separator => $"{separator}{Mark}")));

    /// <summary>Right and wrong, with the password left as it is.</summary>
    private static readonly string[] Spellings =
    [
        "Host=db;Username=ann;Password={0}",
        "Password={0};Host=db",
        "Host=db Password={0}",
        "Host=db,Password={0}",
        "Host=db;Database=lab Password={0}",
        "Host=db;Username=ann:{0}",
        "Host=db;Pasword={0}",
        "Host=ann:{0}@db",
        "Host=postgresql://ann:{0}@db/lab",
        "Server=db;User Id=ann;Pwd=\"{0}\"",
        "host=db user=ann password={0}",
        "host=db user=ann password='{0}'",
        "password={0} host=db",
        "host=db user= password={0}",
        "host= password={0}",
        "host=db password = {0} dbname=lab",
        "host=db\npassword={0}",
        "host=db dbname=postgresql://ann:{0}@db/lab",
        "postgresql://ann:{0}@db/lab",
        "postgresql://ann:1{0}@db/lab",
        "postgresql://ann:1/{0}@db/lab",
        "POSTGRES://ann:{0}@db:1,db:2/lab?sslmode=require",
        "postgresql://db/lab?user=ann&password={0}",
        "postgresql://db/lab;password={0}",
        "postgresql://db/lab password={0}",
        "postgresql+psycopg://ann:{0}@db/lab",
        "jdbc:postgresql://db/lab?password={0}",
        "ann:{0}@db/lab",
    ];

    [Theory]
    [InlineData("host=db port=1 user=ann dbname=lab", "db", 1)]
    [InlineData("host = db,other port=1 user = 'ann' dbname=lab sslmode=verify-full", "db:1,other:1", 1)]
    [InlineData("host=db,::1 port=1,2 user=ann dbname=lab target_session_attrs=read-write", "db:1,[::1]:2", 1)]
    [InlineData("host=/run/postgresql user=ann dbname=lab", "/run/postgresql", 5432)]
    [InlineData("postgresql://ann@db:1,other,[::1]:3/lab", "db:1,other:5432,[::1]:3", 1)]
    [InlineData("postgres://[::1]/lab?user=ann", "::1", 5432)]
    [InlineData("postgresql:///lab?host=/run/postgresql&user=ann", "/run/postgresql", 5432)]
    [InlineData("Host=db:1,other:2;User Id=ann;Database=lab", "db:1,other:2", 5432)]
    [InlineData("Host=db; Username=ann; Database=lab", "db", 5432)]
    [InlineData("host=db;username=ann;database=lab;", "db", 5432)]
    public void Each_form_gives_its_servers_user_and_database(string text, string host, int port)
    {
        NpgsqlConnectionStringBuilder settings = ConnectionStrings.Parse(text);

        Assert.Equal((host, port, "ann", "lab"), (settings.Host, settings.Port, settings.Username, settings.Database));
    }

    [Fact]
    public void A_password_that_is_quoted_as_its_form_asks_arrives_whole() => Passwords.Check(500, password =>
        {
            string escaped = password.Replace("\\", "\\\\").Replace("'", "\\'");
            string[] forms =
            [
                new NpgsqlConnectionStringBuilder { Host = "db", Password = password }.ConnectionString,
                $"host=db password='{escaped}' user=ann",
                $"password='{escaped}' host=db",
                $"host=db password={escaped.Replace(" ", "\\ ")}",
                $"postgresql://ann:{Uri.EscapeDataString(password)}@db:1,db:2/lab",
                $"postgresql://db?password={Uri.EscapeDataString(password)}",
            ];

            Assert.All(forms, form => Assert.Equal(password, ConnectionStrings.Parse(form).Password));
        });

    [Fact]
    public void No_spelling_puts_a_piece_of_the_password_where_it_would_be_printed() =>
        Passwords.Check(1000, password =>
            Assert.All(Spellings, spelling => Assert.DoesNotContain(Mark, Printed(string.Format(spelling, password))))
        );

    [Fact]
    public void An_error_that_quotes_a_connection_string_stops_before_its_password() =>
        Passwords.Check(200, password =>
            Assert.All(Spellings.Where(IsLabelled), spelling =>
                Assert.DoesNotContain(Mark, Secrets.Hide($"unknown key {string.Format(spelling, password).Quoted()}."))
            )
        );

    [Fact]
    public void Other_errors_are_left_whole()
    {
        string refusal = Assert.Throws<InputException>(() => ConnectionStrings.Parse("nonsense")).Message;

        Assert.All([refusal, "Open http://db:8080/sweeps."], message => Assert.Equal(message, Secrets.Hide(message)));
    }

    /// <summary>Whether anything in it tells the password from other text.</summary>
    private static bool IsLabelled(string spelling) =>
        !spelling.Contains("Pasword")
        && !spelling.Contains("psycopg")
        && (!spelling.Contains("ann:") || spelling.Contains("://"));

    /// <summary>What Finde or the server may print of it.</summary>
    private static string Printed(string text)
    {
        try
        {
            var database = new PostgresDatabase(text);
            return $"{database.Description} {new NpgsqlConnectionStringBuilder(database.ConnectionString).Username}";
        }
        catch (InputException error)
        {
            return error.ToString();
        }
    }
}
