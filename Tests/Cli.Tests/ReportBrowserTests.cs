using DlpSmpc;
using DlpSmpcResearch;
using Microsoft.Playwright;

namespace Cli.Tests;

public class ReportBrowserTests : BrowserTest
{
    private const string Hostile = "</script><img src=x onerror=alert(1)><a href=\"x\"><b>&lt;%{y}$x$<!--\"'";

    private static readonly DateTime Start = new(2021, 1, 1);

    private TempFolder _folder;

    private string Report => _folder["report.html"];

    [SetUp]
    public void CreateFolder() => _folder = new TempFolder();

    [TearDown]
    public void DeleteFolder() => _folder.Dispose();

    [Test]
    public async Task Backtest_ShowsTheRunAndRespondsToTheReader()
    {
        var run = Simulator.Run(PriceFile.Sample().Series, new SimulationSettings { From = new DateTime(2017, 1, 3), Fee = 0.001 });
        BacktestReport.Write(Report, run);

        var page = await Open(Report, charts: 11, Desktop);

        var (equity, drawdown) = (page.Locator(".chart").First, page.Locator("figure:has(h3:text-is('Drawdown')) .chart"));
        using (Assert.EnterMultipleScope())
        {
            Assert.That(await page.Locator(".tiles b").First.InnerTextAsync(), Is.EqualTo(Figure.SignedPercent(run.Metrics.TotalReturn)));
            Assert.That(await equity.EvaluateAsync<string>("plot => plot.data.at(-1).x.at(-1)"), Is.EqualTo("2020-04-17T00:00:00.000"));
            Assert.That(await equity.EvaluateAsync<double>("plot => plot.data.at(-1).y.at(-1)"), Is.EqualTo(run.Path[^1].Equity).Within(0.01));
            Assert.That(await Scale(equity), Is.EqualTo("log of SMPC, Constant 0.5, Buy and hold"));
        }

        await page.GetByRole(AriaRole.Button, new() { Name = "Log scale" }).ClickAsync();
        await page.GetByRole(AriaRole.Button, new() { Name = "Buy and hold" }).First.ClickAsync();
        Assert.That(await Scale(equity), Is.EqualTo("linear of SMPC, Constant 0.5"));

        await equity.EvaluateAsync("plot => Plotly.relayout(plot, { 'xaxis.range[0]': '2018-01-01', 'xaxis.range[1]': '2018-07-01' }).then(() => 0)");
        Assert.That(await drawdown.EvaluateAsync<string[]>("plot => plot.layout.xaxis.range"), Is.EqualTo(new[] { "2018-01-01", "2018-07-01" }));
    }

    [TestCase("tune --from 2015-01-02 --to 2016-12-30 --gamma 0.1,0.2 --horizon 2:6 --window 5:9", 6, "Deflated Sharpe ratio")]
    [TestCase("tune --from 2016-01-04 --walk-forward --gamma 0.1,0.2 --horizon 2:6 --window 5:9", 6, "Out of sample")]
    [TestCase("stress --from 2018-01-02 --start-spread 5 --paths 20", 4, "Resampled prices")]
    public async Task TuneAndStress_RenderOnAPhone(string line, int charts, string text)
    {
        Tool.Json([.. line.Split(' '), "--out", _folder.Root]);

        var page = await Open(Report, charts);

        Assert.That(await page.Locator("body").InnerTextAsync(), Does.Contain(text));
    }

    [TestCase("two bars", 7, "never filled")]
    [TestCase("flat", 8, "0 of 2")]
    [TestCase("ruined", 7, "Ruined on 2021-01-03")]
    [TestCase("intraday", 9, "2021-01-01T04:59:00")]
    public async Task Backtest_OddRuns_Render(string kind, int charts, string text)
    {
        double[] closes = kind switch
        {
            "two bars" => [100, 101],
            "flat" => [.. Enumerable.Repeat(100.0, 50)],
            "ruined" => [100, 90, 400, 400],
            _ => RandomWalk.Closes(seed: 2, 300, drift: 0, volatility: 0.001),
        };
        var prices = new PriceSeries(kind, closes.Select((_, i) => kind == "intraday" ? Start.AddMinutes(i) : Start.AddDays(i)), closes);
        var controller = kind == "ruined" ? new ControllerSettings { Policy = WeightPolicy.Constant, ConstantWeight = 1, LongShare = 0 } : new();
        BacktestReport.Write(Report, Simulator.Run(prices, new SimulationSettings { Controller = controller }));

        var page = await Open(Report, charts);

        Assert.That(await page.Locator("body").InnerTextAsync(), Does.Contain(text));
    }

    [Test]
    public async Task Account_ShowsEachAssetUnderItsOwnName()
    {
        var equity = RandomWalk.Closes(seed: 3, 60);
        var notes = new ReportNotes { Sentences = [Hostile], Warnings = [Hostile], Facts = [(Hostile, new string('W', 200))] };
        (string, IReadOnlyList<double>)[] assets = [(Hostile, [.. equity.Select(_ => 0.25)]), ("B", [.. equity.Select(_ => -0.5)])];
        BacktestReport.Write(Report, [.. equity.Select((_, day) => Start.AddDays(day))], equity, assets, 365, notes);

        var page = await Open(Report, charts: 7);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(await page.TitleAsync(), Is.EqualTo($"An account in {Hostile}, B"));
            Assert.That(
                await page.Locator(".chart").Nth(1).EvaluateAsync<double[]>("plot => plot.data.map(trace => trace.y[0])"),
                Is.EqualTo(new[] { 0.75, -0.25 }));
            Assert.That(await page.Locator("figure").Nth(2).Locator(".legend button").AllTextContentsAsync(), Is.EqualTo(new[] { Hostile, "B" }));
        }
    }

    [Test]
    public async Task HostileText_StaysTextInEveryPart()
    {
        var (number, labels) = (Axis.Number with { Title = Hostile }, Axis.Labels with { Title = Hostile });
        Curve Ramp(double slope) => Curve.Of(5, i => i, i => slope * i);
        Chart Heat(double value) => new Chart(Hostile, labels, labels).HeatMap(number, [Hostile], [Hostile], (_, _) => value, (0, 2));
        new ReportPage(Hostile, Hostile).Section(Hostile).Text(Hostile).List(Hostile).Warnings(Hostile)
            .Tiles(new Tile(Hostile, Hostile, Hostile)).Facts((Hostile, Hostile)).Table([Hostile, Hostile], [[Hostile], [Hostile, Hostile]], Hostile)
            .Chart(new Chart(Hostile, number, number) { Note = Hostile }.Line(Hostile, Ramp(2)).Band("Band", Ramp(1), Ramp(3)).Mark(Hostile, 2))
            .Chart(new Chart(Hostile, labels, number).Bars(Hostile, [Hostile], [1]))
            .Chart(new Chart(Hostile, number, number).Points(Hostile, [(1, 1)], labels: [Hostile]).Histogram("Histogram", [1, 2]))
            .Charts(Hostile, [(Hostile, Heat(1)), ("Other", Heat(2))])
            .Write(Report);

        var page = await Open(Report, charts: 4, Desktop);

        await page.Locator("select").SelectOptionAsync("Other");
        await page.Locator(".chart").First.HoverAsync();
        var hover = await page.Locator(".chart").First.Locator(".hoverlayer .legendtext", new() { HasText = "onerror" }).TextContentAsync();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(await page.Locator("img, main a:not(.modebar-btn), svg a").CountAsync(), Is.Zero);
            Assert.That(await page.Locator("script").CountAsync(), Is.EqualTo(4 + 2));
            Assert.That(await page.Locator("h1, h2, nav a, li, dt, dd, .tiles b, th").AllTextContentsAsync(), Has.Exactly(11).Items.And.All.EqualTo(Hostile));
            Assert.That(
                await page.Locator(".xtitle, .ytitle, .annotation-text, .cbtitle text").AllTextContentsAsync(),
                Has.Exactly(10).Items.And.All.EqualTo(Hostile));
            Assert.That(await page.Locator(".chart").Nth(1).Locator(".xtick text").TextContentAsync(), Is.EqualTo(Hostile));
            Assert.That(hover, Does.StartWith(Hostile));
            Assert.That(await page.Locator(".chart").Last.EvaluateAsync<double>("plot => plot.data[0].z[0][0]"), Is.EqualTo(2));
        }
    }

    [Test]
    public async Task Compare_DrawsEveryChart()
    {
        Tool.Json("compare", "--from", "2019-06-03", "--solvers", "global,lbfgsb", "--out", _folder.Root);

        var page = await Open(Report, charts: 6);

        Assert.That(
            await Scale(page.Locator(".chart").First),
            Does.StartWith("log of SMPC, global, SMPC, global, Constant 0.5").And.EndWith("w3, Buy and hold"));
    }

    [Test]
    public async Task Paper_DrawsBothFiguresAndBothTables()
    {
        Tool.Json("paper", StudyFiles.WritePaperFolder(_folder), "--solvers", "global", "--out", _folder.Root);

        var page = await Open(Report, charts: 5);

        Assert.That(await page.Locator("table").AllInnerTextsAsync(), Has.One.Contains("145.03").And.One.Contains("194.13").And.One.Contains("91.80"));
    }

    /// <summary>The vertical axis' type and the lines on it, from the top one down.</summary>
    private static Task<string> Scale(ILocator plot) =>
        plot.EvaluateAsync<string>("plot => `${plot.layout.yaxis.type} of ${plot.data.map(trace => trace.name).reverse().join(', ')}`");
}
