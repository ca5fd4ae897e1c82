namespace Finde.Silo.Storage;

/// <summary>
/// Orleans' ADO.NET providers ship no SQL, and read their statements from the table OrleansQuery. The keys, parameters
/// and result columns here are the providers'; the tables are ours. Each is a single statement, so none can be left
/// half done.
/// </summary>
internal static class OrleansStatements
{
    /// <summary>
    /// Finde's grains all have text keys, which arrive as the extension. The numbers tell apart any others.
    /// </summary>
    private const string Name = "coalesce(@GrainIdExtensionString, @GrainIdN0 || '/' || @GrainIdN1)";

    private const string ThisGrain = $"kind = @GrainTypeString AND name = {Name}";

    private const string ThisSilo = "address = @Address AND port = @Port AND generation = @Generation";

    /// <summary>A cluster with no silos still yields one row, for its version.</summary>
    private const string ReadSilos = """
        SELECT c.version AS "Version", address AS "Address", port AS "Port", generation AS "Generation", name AS "SiloName", host AS "HostName",
            status AS "Status", gateway_port AS "ProxyPort", suspicions AS "SuspectTimes", started AS "StartTime", alive AS "IAmAliveTime"
        FROM finde_clusters c LEFT JOIN finde_silos s ON s.cluster = c.cluster
        """;

    /// <summary>
    /// Every change to membership raises the cluster's version, and happens only if that is still the version the
    /// writer saw.
    /// </summary>
    private const string Advance =
        "UPDATE finde_clusters SET version = version + 1 WHERE cluster = @DeploymentId AND version = @Version";

    private const string SiloExists =
        $"EXISTS (SELECT 1 FROM finde_silos WHERE cluster = @DeploymentId AND {ThisSilo})";

    /// <summary>A write that loses the race returns no version, which the provider reports as a conflict.</summary>
    public static IReadOnlyDictionary<string, string> Persistence { get; } =
        new Dictionary<string, string>
        {
            ["ReadFromStorageKey"] =
                $"""SELECT payload AS "PayloadBinary", version AS "Version" FROM finde_grains WHERE {ThisGrain}""",
            ["WriteToStorageKey"] = $"""
                INSERT INTO finde_grains (kind, name, version, payload) VALUES (@GrainTypeString, {Name}, coalesce(@GrainStateVersion, 0) + 1, @PayloadBinary)
                ON CONFLICT (kind, name) DO UPDATE SET version = excluded.version, payload = excluded.payload WHERE finde_grains.version = @GrainStateVersion
                RETURNING version AS "NewGrainStateVersion"
                """,
            ["ClearStorageKey"] =
                $"DELETE FROM finde_grains WHERE {ThisGrain} AND version = @GrainStateVersion RETURNING version + 1",
            ["DeleteStorageKey"] =
                $"DELETE FROM finde_grains WHERE {ThisGrain} AND version = @GrainStateVersion RETURNING version + 1",
        };

    public static IReadOnlyDictionary<string, string> Membership { get; } =
        new Dictionary<string, string>
        {
            ["InsertMembershipVersionKey"] = """
                WITH added AS (INSERT INTO finde_clusters (cluster, version) VALUES (@DeploymentId, 0) ON CONFLICT DO NOTHING RETURNING 1)
                SELECT count(*) > 0 FROM added
                """,
            ["InsertMembershipKey"] = $"""
                WITH advanced AS ({Advance} AND NOT {SiloExists} RETURNING cluster),
                added AS (
                    INSERT INTO finde_silos (cluster, address, port, generation, name, host, gateway_port, status, started, alive)
                    SELECT cluster, @Address, @Port, @Generation, @SiloName, @HostName, @ProxyPort, @Status, @StartTime, @IAmAliveTime FROM advanced RETURNING 1)
                SELECT count(*) > 0 FROM added
                """,
            ["UpdateMembershipKey"] = $"""
                WITH advanced AS ({Advance} AND {SiloExists} RETURNING cluster),
                changed AS (
                    UPDATE finde_silos SET status = @Status, suspicions = @SuspectTimes, alive = greatest(alive, @IAmAliveTime)
                    WHERE cluster IN (SELECT cluster FROM advanced) AND {ThisSilo} RETURNING 1)
                SELECT count(*) > 0 FROM changed
                """,
            ["UpdateIAmAlivetimeKey"] =
                "UPDATE finde_silos SET alive = greatest(alive, "
                + $"@IAmAliveTime) WHERE cluster = @DeploymentId AND {ThisSilo}",
            ["MembershipReadAllKey"] = $"{ReadSilos} WHERE c.cluster = @DeploymentId",
            ["MembershipReadRowKey"] = $"{ReadSilos} AND {ThisSilo} WHERE c.cluster = @DeploymentId",
            ["GatewaysQueryKey"] = """
                SELECT address AS "Address", gateway_port AS "ProxyPort", generation AS "Generation"
                FROM finde_silos WHERE cluster = @DeploymentId AND status = @Status AND gateway_port > 0
                """,
            ["DeleteMembershipTableEntriesKey"] = """
                WITH silos AS (DELETE FROM finde_silos WHERE cluster = @DeploymentId) DELETE FROM finde_clusters WHERE cluster = @DeploymentId
                """,
            ["CleanupDefunctSiloEntriesKey"] =
                $"DELETE FROM finde_silos WHERE cluster = @DeploymentId AND status = {(int)SiloStatus.Dead} "
                + "AND alive < @IAmAliveTime",
        };
}
