using System.Runtime.InteropServices;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Compiles files as QuantConnect's cloud does, with no project: C# 10, no implicit usings and no generators.</summary>
internal static class BareCompiler
{
    /// <summary>Builds a library with the SDK's own compiler, and returns its warnings.</summary>
    public static IReadOnlyList<string> Compile(string output, IEnumerable<string> sources, IEnumerable<string> references, CancellationToken cancellation)
    {
        var runtime = RuntimeEnvironment.GetRuntimeDirectory();
        var framework = ((string?)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES") ?? "")
            .Split(Path.PathSeparator).Where(path => path.StartsWith(runtime, StringComparison.Ordinal));

        // The references alone would overflow a Windows command line.
        var options = output + ".rsp";
        File.WriteAllLines(options,
        [
            "-nologo", "-target:library", "-langversion:10", "-optimize", "-deterministic", "-nowarn:1701,1702", $"-out:\"{output}\"",
            .. framework.Concat(references).Select(path => $"-reference:\"{path}\""),
            .. sources.Select(path => $"\"{path}\""),
        ]);
        using var compiler = new ChildProcess(FindCompiler(), Path.GetDirectoryName(output) ?? ".", "-noconfig", "@" + options);
        var exitCode = compiler.Wait(cancellation);
        var messages = compiler.Output.Where(line => line.Length > 0).ToArray();
        return exitCode == 0
            ? messages
            : throw new InvalidInputException(
                $"The algorithm doesn't compile against this LEAN engine, which may be too old or too new: {string.Join(" ", messages.Take(3))}");
    }

    private static string FindCompiler()
    {
        var sdks = Path.Combine(ChildProcess.DotnetRoot, "sdk");
        return (Directory.Exists(sdks) ? Directory.GetDirectories(sdks) : [])
            .OrderByDescending(sdk => Version.TryParse(Path.GetFileName(sdk).Split('-')[0], out var version) ? version : new Version())
            .Select(sdk => Path.Combine(sdk, "Roslyn", "bincore", "csc.dll"))
            .FirstOrDefault(File.Exists)
            ?? throw new InvalidInputException($"Running on LEAN needs the .NET SDK, to compile the algorithm, and there is none in {sdks}.");
    }
}
