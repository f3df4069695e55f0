using System.Globalization;

namespace TestSupport;

/// <summary>Finds the files that tests read.</summary>
internal static class TestFiles
{
    /// <summary>The root of the checkout.</summary>
    public static string Root { get; } = FindRoot();

    public static string Sample => Path.Combine(Root, "Data", "prices", "sp500.csv");

    /// <summary>A file of known answers from an independent implementation.</summary>
    public static string Reference(string name) => Path.Combine(Root, "Tests", "Reference", name);

    /// <summary>The rows of a reference table, without its header.</summary>
    public static IEnumerable<string[]> ReferenceRows(string name) => File.ReadLines(Reference(name)).Skip(1).Select(line => line.Split(','));

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>A vendor's price file, such as "paper/BTC-USD.csv". Skips the test where those aren't available.</summary>
    public static string Prices(string relativePath)
    {
        var folder = Environment.GetEnvironmentVariable("DLPSMPC_PRICES");
        if (string.IsNullOrEmpty(folder))
        {
            Assert.Ignore("Needs vendors' price files: set DLPSMPC_PRICES.");
        }

        return Path.GetFullPath(Path.Combine(folder, relativePath));
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "DlpSmpc.Lean.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
