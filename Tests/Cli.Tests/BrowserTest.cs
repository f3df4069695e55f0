using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace Cli.Tests;

/// <summary>A fixture that opens reports in the Chromium on PATH, and is skipped where there is none.</summary>
[Category("Browser")]
public abstract class BrowserTest
{
    protected const int Phone = 360, Desktop = 1200;

    /// <summary>A chart is drawn if Plotly made a shape with an extent, or a heat map's image, and no label came out as NaN.</summary>
    private const string BlankCharts = """
        [...document.querySelectorAll("figure")].filter(figure => /NaN|undefined/.test(figure.querySelector(".chart").textContent) ||
          ![...figure.querySelectorAll(".js-line, .point, .hm image")].some(shape => shape.getBBox().width + shape.getBBox().height > 0))
          .map(figure => figure.querySelector("h3").textContent)
        """;

    private static readonly string[] Programs = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

    private readonly ConcurrentQueue<string> _faults = new();
    private IPlaywright _playwright;
    private IBrowser _browser;

    [OneTimeSetUp]
    public async Task StartBrowser()
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var chromium = Programs.SelectMany(program => folders.Select(folder => Path.Combine(folder, program))).FirstOrDefault(File.Exists);
        if (chromium is null)
        {
            Assert.Ignore("Needs Chromium on PATH.");
        }

        _playwright = await Playwright.CreateAsync();
        _browser = await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
    }

    [OneTimeTearDown]
    public async Task StopBrowser()
    {
        await (_browser?.CloseAsync() ?? Task.CompletedTask);
        _playwright?.Dispose();
    }

    /// <summary>Fails a test during which a page logged anything, threw, opened a dialog or asked for anything but itself.</summary>
    [TearDown]
    public async Task CloseAndCheckPages()
    {
        await Task.WhenAll(_browser.Contexts.ToList().Select(context => context.CloseAsync()));
        var faults = _faults.ToList();
        _faults.Clear();
        Assert.That(faults, Is.Empty);
    }

    /// <summary>Opens a report offline, far from UTC, and asserts that it has that many charts, all drawn, and doesn't scroll sideways.</summary>
    protected async Task<IPage> Open(string path, int charts, int width = Phone)
    {
        var address = new Uri(path).AbsoluteUri;
        var page = await _browser.NewPageAsync(
            new() { ViewportSize = new() { Width = width, Height = 800 }, Offline = true, TimezoneId = "America/Los_Angeles" });
        page.SetDefaultTimeout(60_000);
        page.Console += (_, message) => _faults.Enqueue("console: " + message.Text);
        page.PageError += (_, error) => _faults.Enqueue("error: " + error);
        page.Dialog += (_, dialog) =>
        {
            _faults.Enqueue("dialog: " + dialog.Message);
            _ = dialog.DismissAsync();
        };
        page.Request += (_, request) =>
        {
            if (request.Url != address)
            {
                _faults.Enqueue("request: " + request.Url);
            }
        };

        await page.GotoAsync(address);
        await page.Locator("body[data-drawn]").WaitForAsync();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(await page.Locator("figure").CountAsync(), Is.EqualTo(charts));
            Assert.That(await page.EvaluateAsync<string[]>(BlankCharts), Is.Empty);
            Assert.That(await page.EvaluateAsync<int>("document.documentElement.scrollWidth"), Is.LessThanOrEqualTo(width));
            Assert.That(await page.Locator("main").InnerTextAsync(), Does.Not.Match("NaN|Infinity|∞"));
        }

        return page;
    }
}
