using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>An installed LEAN engine.</summary>
/// <param name="Home">The folder with its launcher.</param>
/// <param name="Data">A LEAN data folder, which may be empty or absent.</param>
internal sealed record LeanInstall(string Home, string Data)
{
    private const string LauncherName = "QuantConnect.Lean.Launcher.dll";

    /// <summary>What an algorithm compiles against. Lean.props gives the projects the same.</summary>
    private static readonly string[] AssemblyNames =
        ["QuantConnect.Common", "QuantConnect.Algorithm", "QuantConnect.Indicators", "Python.Runtime", "NodaTime", "Newtonsoft.Json", "MathNet.Numerics"];

    public string Launcher => Path.Combine(Home, LauncherName);

    public IEnumerable<string> Assemblies => AssemblyNames.Select(name => Path.Combine(Home, name + ".dll"));

    /// <summary>The engine that LEAN_HOME and LEAN_DATA name, by default the one under ~/Lean.</summary>
    /// <param name="variable">Reads an environment variable. By default this process's.</param>
    public static LeanInstall Find(Func<string, string?>? variable = null)
    {
        variable ??= Environment.GetEnvironmentVariable;
        var clone = Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), "Lean");
        var cloneData = Path.Combine(clone, "Data");
        var install = new LeanInstall(
            Path.GetFullPath(variable("LEAN_HOME") is { Length: > 0 } home ? home : Path.Combine(clone, "Launcher", "bin", "Release")),
            Path.GetFullPath(variable("LEAN_DATA") is { Length: > 0 } data ? data : Directory.Exists(cloneData) ? cloneData : "Data"));
        var missing = install.Assemblies.Prepend(install.Launcher).FirstOrDefault(path => !File.Exists(path));
        return missing is null
            ? install
            : throw new InvalidInputException(
                $"No LEAN engine was found: there is no {missing}. Install one by LEAN's own guide (https://github.com/QuantConnect/Lean#readme), " +
                $"and set LEAN_HOME to the folder that holds {LauncherName}. `--engine ideal` needs none.");
    }
}
