using System.Security.Cryptography;
using System.Text;

namespace DlpSmpcResearch;

/// <summary>The LEAN algorithms, compiled into one assembly from the sources that this assembly carries, once for each release and engine.</summary>
internal static class AlgorithmCache
{
    private const string Prefix = "cloud/";

    /// <summary>DLPSMPC_CACHE, or a folder in the user's local application data.</summary>
    public static string DefaultFolder => Environment.GetEnvironmentVariable("DLPSMPC_CACHE") is { Length: > 0 } folder
        ? Path.GetFullPath(folder)
        : Path.GetFullPath(Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "dlpsmpc"));

    /// <summary>The path of the compiled algorithms.</summary>
    /// <param name="install">The engine to compile against.</param>
    /// <param name="cache">Where to keep it. If that can't be written, it is compiled each time.</param>
    /// <param name="scratch">A folder to compile in, which must outlive the use of the result.</param>
    /// <param name="cancellation">Stops the compiler.</param>
    public static string Get(LeanInstall install, string cache, string scratch, CancellationToken cancellation)
    {
        var sources = ReadSources();
        var engine = install.Assemblies.Select(path => new FileInfo(path)).Select(file => $"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}");
        var inputs = string.Join('\0', [Environment.Version.ToString(), .. engine, .. sources.SelectMany(source => new[] { source.Key, source.Value })]);
        var cached = Path.Combine(cache, Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(inputs)))[..24], "DlpSmpcAlgorithm.dll");
        if (File.Exists(cached))
        {
            return cached;
        }

        var paths = sources.Keys.ToDictionary(name => name, name => Path.Combine(scratch, name));
        foreach (var (name, path) in paths)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path) ?? scratch);
            File.WriteAllText(path, sources[name]);
        }

        var built = Path.Combine(scratch, "DlpSmpcAlgorithm.dll");
        BareCompiler.Compile(built, paths.Values, install.Assemblies, cancellation);
        try
        {
            // Another run may be doing the same, so the file appears whole or not at all.
            var temporary = $"{cached}.{Guid.NewGuid():N}.tmp";
            Directory.CreateDirectory(Path.GetDirectoryName(cached) ?? cache);
            File.Copy(built, temporary);
            File.Move(temporary, cached, overwrite: true);
            return cached;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return built;
        }
    }

    private static SortedDictionary<string, string> ReadSources()
    {
        var assembly = typeof(AlgorithmCache).Assembly;
        var sources = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var name in assembly.GetManifestResourceNames().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)))
        {
            using var reader = new StreamReader(assembly.GetManifestResourceStream(name) ?? Stream.Null);
            sources[name.Replace('\\', '/')] = reader.ReadToEnd();
        }

        return sources;
    }
}
