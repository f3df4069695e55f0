using System.Text.Json;

namespace DlpSmpcResearch;

/// <summary>One run of the engine on local data. Everything that it writes stays in <paramref name="Folder"/>.</summary>
/// <param name="Folder">An existing folder for the configuration, the results and the object store.</param>
/// <param name="Assembly">The compiled algorithm.</param>
/// <param name="Data">The data folder.</param>
/// <param name="Parameters">The algorithm's parameters.</param>
internal sealed record LeanJob(string Folder, string Assembly, string Data, IReadOnlyDictionary<string, string> Parameters)
{
    private const string Id = "run";

    public string TypeName { get; init; } = "DlpSmpcAlgorithm";

    /// <summary>More of LEAN's configuration, which wins over the rest.</summary>
    public IReadOnlyDictionary<string, object> Overrides { get; init; } = new Dictionary<string, object>();

    /// <summary>The object store, in which each key is a file.</summary>
    public string Storage => Path.Combine(Folder, "storage");

    public string Results => Path.Combine(Folder, "results");

    /// <summary>Writes LEAN's config.json into the folder, and returns its path.</summary>
    public string WriteConfig()
    {
        var config = new Dictionary<string, object>
        {
            ["algorithm-type-name"] = TypeName,
            ["algorithm-location"] = Assembly,
            ["algorithm-id"] = Id,
            ["parameters"] = Parameters,
            ["data-folder"] = Data + Path.DirectorySeparatorChar,
            ["results-destination-folder"] = Results,
            ["object-store-root"] = Storage,
            ["setup-handler"] = "BacktestingSetupHandler",
            ["close-automatically"] = true,

            // A local run calls no API. If some engine did, this address would fail without opening a connection.
            ["api-url"] = "file:///offline/",
        };
        foreach (var (key, value) in Overrides)
        {
            config[key] = value;
        }

        var path = Path.Combine(Folder, "config.json");
        File.WriteAllText(path, JsonSerializer.Serialize(config));
        return path;
    }

    public ChildProcess Start(LeanInstall install) => new(install.Launcher, Folder, "--config", WriteConfig());

    /// <summary>Runs a backtest to its end.</summary>
    public LeanResults Run(LeanInstall install, CancellationToken cancellation)
    {
        using var engine = Start(install);
        var exitCode = engine.Wait(cancellation);
        return LeanResults.Read(Path.Combine(Results, Id + ".json"), exitCode, engine.Output);
    }
}
