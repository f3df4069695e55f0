namespace TestSupport;

/// <summary>The projects that `lean cloud push` uploads, as paths from the root with forward slashes.</summary>
internal static class CloudProjects
{
    private static readonly string[] Outputs = ["bin", "obj", "backtests", "live", "optimizations"];

    public static IReadOnlyList<string> Libraries { get; } = ["Library/DlpSmpc", "Library/DlpSmpcLean"];

    public static IReadOnlyList<string> Algorithms { get; } =
        [.. Directory.GetDirectories(Path.Combine(TestFiles.Root, "Algorithms")).Select(folder => "Algorithms/" + Path.GetFileName(folder)).Order()];

    public static IReadOnlyList<string> All { get; } = [.. Libraries, .. Algorithms];

    /// <summary>The full paths of a project's source files.</summary>
    public static IEnumerable<string> Sources(string project)
    {
        var folder = Path.GetFullPath(project, TestFiles.Root);
        return Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Where(path => !Outputs.Contains(Path.GetRelativePath(folder, path).Split(Path.DirectorySeparatorChar)[0]));
    }
}
