using System.CommandLine;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

internal static class BacktestCommand
{
    private enum Engine
    {
        Ideal,
        Lean,
    }

    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "backtest",
            "Run one policy over a price file, or over several in one account.",
            "backtest --out out",
            "backtest BTC-USD.csv --from 2019-12-31 --to 2025-12-30 --fee 0.001",
            "backtest TSLA.csv --preset TSLA --engine lean --json",
            "backtest BTC-USD.csv AAPL.csv GLD.csv --shares 0.2,0.4,0.4 --max-gross 0.5");
        var files = new Argument<string[]>("PRICES") { Description = "Price files. [default: the sample, the S&P 500 from 2000 to 2020]" };
        command.Add(files);
        var runFlags = new RunFlags(command);
        var priceFlags = new PriceFlags(command);
        var shares = new Flag(command, "shares", "list", "Each file's share of the equity, such as 0.6,0.4. [default: equal]");
        var maxGross = new Flag(command, "max-gross", "fraction", "The cap on the sum of the positions' sizes. [default: 1]");
        var engine = new Flag(command, "engine", "name", "ideal, the built-in simulator, or lean, an installed LEAN engine. [default: ideal]");
        var output = new Flag(command, "out", "dir", "Write path.csv and report.html here.");
        command.SetAction(parsed =>
        {
            var settings = runFlags.Read(parsed);
            var onLean = engine.Choice<Engine>(parsed) == Engine.Lean;
            var folder = output.Path(parsed);
            string?[] paths = parsed.GetValue(files) is { Length: > 0 } given ? [.. given] : [null];
            var isBasket = paths.Length > 1 || shares.Text(parsed) is not null || maxGross.Text(parsed) is not null;
            var allocation = isBasket ? Allocation.Parse(paths.Length, shares.Text(parsed), maxGross.Number(parsed) ?? 1) : null;
            var readings = Array.ConvertAll(paths, path => priceFlags.Read(parsed, path, terminal));

            var result = allocation is null
                ? BacktestResult.OfOne(readings[0], settings, onLean, terminal.Cancellation)
                : BacktestResult.OfSeveral(readings, allocation, settings, onLean, terminal.Cancellation);

            foreach (var warning in result.Warnings)
            {
                terminal.Warn(warning);
            }

            if (folder is not null)
            {
                result.Save(Path.Combine(folder, "path.csv"), Path.Combine(folder, "report.html"));
                terminal.Note($"Wrote {Path.Combine(folder, "report.html")} and path.csv.");
            }

            if (command.WantsJson(parsed))
            {
                terminal.Json(result.ToJson());
            }
            else
            {
                result.Print(terminal);
            }
        });
        return command;
    }
}
