using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>A .NET program run beside this one, on the same installation. Disposing of it ends it.</summary>
internal sealed class ChildProcess : IDisposable
{
    private const int LinesKept = 400;

    private readonly Process _process;
    private readonly Queue<string> _lines = new();

    /// <summary>Starts the program.</summary>
    /// <param name="assembly">Its .dll.</param>
    /// <param name="folder">Its working folder.</param>
    /// <param name="arguments">Its arguments, which no shell reads.</param>
    public ChildProcess(string assembly, string folder, params string[] arguments)
    {
        var host = Path.Combine(DotnetRoot, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");
        var start = new ProcessStartInfo(host, [assembly, .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // These runs are mostly start-up, which the server collector and profiling only lengthen.
            Environment = { ["DOTNET_gcServer"] = "0", ["DOTNET_TieredPGO"] = "0", ["DOTNET_ROOT"] = DotnetRoot },
        };
        _process = new Process { StartInfo = start };
        _process.OutputDataReceived += Keep;
        _process.ErrorDataReceived += Keep;
        try
        {
            _process.Start();
        }
        catch (Win32Exception error)
        {
            throw new InvalidInputException($"Can't start {host}: {error.Message}", error);
        }

        _process.StandardInput.Close();
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>The .NET installation that this process runs on.</summary>
    public static string DotnetRoot { get; } = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());

    public bool HasExited => _process.HasExited;

    /// <summary>The last lines of its output and errors.</summary>
    public IReadOnlyList<string> Output
    {
        get
        {
            lock (_lines)
            {
                return [.. _lines];
            }
        }
    }

    /// <summary>Waits for it to end, and returns its exit code.</summary>
    public int Wait(CancellationToken cancellation)
    {
        _process.WaitForExitAsync(cancellation).GetAwaiter().GetResult();
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }

    private void Keep(object sender, DataReceivedEventArgs received)
    {
        lock (_lines)
        {
            _lines.Enqueue(received.Data ?? "");
            if (_lines.Count > LinesKept)
            {
                _lines.Dequeue();
            }
        }
    }
}
